; Each form here fails for want of something that must go into it, or around it.

(in-package "ACL2")

(include-book "std/util/defines" :dir :system)
(include-book "std/util/defrule" :dir :system)

(defund twice (n) (+ n n))

(defrule twice-is
  (implies (natp n) (equal (twice n) (* 2 n)))
  :rule-classes nil)

(define quadruple ((n natp))
  :returns (m natp :hyp :guard)
  :verify-guards nil
  (twice (* 2 n))
  ///
  (defret <fn>-is
    (equal m (* 4 n))
    :hyp (natp n)))

(defmacro defdouble (name)
  `(progn (defun ,name (n) (twice (nfix n)))
          (defthm ,(packn (list name '-is)) (equal (,name n) (* 2 (nfix n))))))

(defdouble double)

(defsection leaves
  (defund nothing (x) (if (consp x) 1 0))
  (mutual-recursion
   (defun leaves (x) (if (atom x) (nothing x) (all-leaves (cdr x))))
   (defun all-leaves (xs) (if (atom xs) 0 (+ (leaves (car xs)) (all-leaves (cdr xs))))))
  (make-flag leaves)
  (defthm-flag-leaves
    (defthm leaves-is-zero (equal (leaves x) 0) :flag leaves)
    (defthm all-leaves-is-zero (equal (all-leaves xs) 0) :flag all-leaves)))

(defines walk
  :verify-guards nil
  (define walk-up (i n)
    (if (and (natp i) (natp n) (< i n)) (walk-on (+ i 1) n) i))
  (define walk-on (i n)
    (walk-up i n)))

; The rest need more than hints.

(define countdown ((n natp))
  (if (zp n)
      nil
    (cons (if (consp (countdown (- n 1))) (+ 1 (car (countdown (- n 1)))) 0)
          (countdown (- n 1)))))

(define grow (x)
  :returns (mv (a natp :rule-classes :type-prescription)
               (b (<= b a) :rule-classes :linear)
               (c symbolp))
  :verify-guards nil
  (b* (((when (atom x)) (mv 0 0 'none))
       ((mv a b &) (grow (cdr x))))
    (mv (+ a 2) (* b b) 'some)))

(in-theory (disable return-type-of-grow.b symbolp-of-grow.c))

(define front ((xs nat-listp))
  :returns (ys nat-listp)
  (if (atom xs) nil (list (car xs))))
