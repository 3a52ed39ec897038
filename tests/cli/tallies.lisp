; The tests delete each paragraph that is marked as a lemma.

(in-package "ACL2")

(set-default-hints '('(:do-not '(generalize fertilize))))

(defun join (x y)
  (if (consp x) (cons (car x) (join (cdr x) y)) y))

(defun flip (x)
  (if (consp x) (join (flip (cdr x)) (list (car x))) nil))

; Lemma
(defthm len-of-join
  (equal (len (join x y)) (+ (len x) (len y))))

; Flipping loses nothing.
(defthm len-of-flip
  (equal (len (flip x)) (len x)))

(encapsulate ()

  (defun total (x)
    (if (consp x) (+ (nfix (car x)) (total (cdr x))) 0))

  ; Lemma
  (local
   (defthm total-of-join
     (equal (total (join x y)) (+ (total x) (total y)))))

  (defthmd total-of-flip
    (equal (total (flip x)) (total x)))

  (defun tally (a x)
    (cond ((atom x) 0)
          ((equal a (car x)) (+ 1 (tally a (cdr x))))
          (t (tally a (cdr x)))))

  ; Lemma
  (local
   (defthm tally-of-join
     (equal (tally a (join x y)) (+ (tally a x) (tally a y)))))

  (defthm tally-of-flip
    (equal (tally a (flip x)) (tally a x))))

(defthm tally-of-flip-of-flip
  (equal (tally a (flip (flip x))) (tally a x)))
