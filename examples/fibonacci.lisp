; The example of the ACL2(ml) paper. The last theorem fails in plain ACL2; its
; lemma is found by analogy with the lemma for factorial.

(in-package "ACL2")

(include-book "arithmetic/top-with-meta" :dir :system)

(defun fact (n)
  (if (zp n) 1 (* n (fact (- n 1)))))

(defun helper-fact (n a)
  (if (zp n) a (helper-fact (- n 1) (* a n))))

(defun fact-tail (n)
  (helper-fact n 1))

(defthm fact-lemma
  (implies (and (natp n) (natp a))
           (equal (helper-fact n a)
                  (* a (fact n)))))

(defthm fact-correct
  (implies (natp n)
           (equal (fact-tail n) (fact n))))

(defun fib (n)
  (cond ((zp n) 0)
        ((equal n 1) 1)
        (t (+ (fib (- n 1)) (fib (- n 2))))))

(defun helper-fib (n j k)
  (cond ((zp n) j)
        ((equal n 1) k)
        (t (helper-fib (- n 1) k (+ j k)))))

(defun fib-tail (n)
  (helper-fib n 0 1))

(defthm fib-correct
  (implies (natp n)
           (equal (fib-tail n) (fib n))))
