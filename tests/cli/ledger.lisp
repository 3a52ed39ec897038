; The tests delete each paragraph that is marked as a lemma, and each line with a measure.

(in-package "ACL2")

(include-book "std/util/define" :dir :system)

(include-book "std/util/defrule" :dir :system)

(set-default-hints '('(:do-not '(generalize fertilize))))

(define days ((from natp) (to natp))
  :measure (nfix (- (nfix to) (nfix from)))
  :returns (days nat-listp)
  (if (< (nfix from) (nfix to))
      (cons (nfix from) (days (+ 1 (nfix from)) to))
    nil))

(define balance ((entries nat-listp))
  :returns (sum natp :rule-classes :type-prescription)
  :enabled t
  (if (atom entries)
      0
    (+ (nfix (car entries)) (balance (cdr entries)))))

(define rewind ((entries true-listp))
  (if (atom entries)
      nil
    (append (rewind (cdr entries)) (list (car entries))))
  ///

  ; Lemma
  (local
   (defthm balance-of-append
     (equal (balance (append x y)) (+ (balance x) (balance y)))))

  (defthm balance-of-rewind
    (equal (balance (rewind entries)) (balance entries))))

; Lemma
(defrule nat-listp-of-rewind
  (implies (nat-listp entries) (nat-listp (rewind entries)))
  :enable rewind
  :prep-lemmas ((defthm nat-listp-of-append
                  (implies (and (nat-listp x) (nat-listp y))
                           (nat-listp (append x y))))))

(define rewound-balance ((entries nat-listp))
  (balance (rewind entries)))

(define rewind-onto ((entries true-listp) done)
  (if (atom entries)
      done
    (rewind-onto (cdr entries) (cons (car entries) done))))

; Lemma
(defrule rewind-onto-is-append
  (equal (rewind-onto entries done) (append (rewind entries) done))
  :enable (rewind rewind-onto))

(defrule rewind-onto-nil
  (equal (rewind-onto entries nil) (rewind entries))
  :enable (rewind rewind-onto))
