(in-package "ACL2")

(defun count-all (x)
  (if (consp x) (+ 1 (count-all (cdr x))) 0))

(defun count-loop (x n)
  (if (consp x) (count-loop (cdr x) (+ 1 n)) n))

(local (defthm count-loop-adds
         (implies (natp n)
                  (equal (count-loop x n) (+ n (count-all x))))))

(defthm count-loop-correct
  (equal (count-loop x 0) (count-all x)))

(defun flip (x)
  (if (consp x) (append (flip (cdr x)) (list (car x))) nil))

(defun flip-loop (x acc)
  (if (consp x) (flip-loop (cdr x) (cons (car x) acc)) acc))

(encapsulate ()
  (local (defthm flip-loop-appends
           (equal (flip-loop x acc) (append (flip x) acc))))

  (defthm flip-loop-correct
    (equal (flip-loop x nil) (flip x))))

(defthm count-all-of-append
  (equal (count-all (append x y))
         (+ (count-all x) (count-all y))))

(defthm |<script>alert("~x0")</script>|
  (let ((marks '(1/2 #c(1 2) #\a "b" :c)))
    (equal (count-all (append marks x)) (+ 5 (count-all x))))
  :rule-classes nil)
