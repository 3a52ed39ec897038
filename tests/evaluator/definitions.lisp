; Definitions for the evaluator's tests and benchmark.

(defun fib (n)
  (cond ((zp n) 0)
        ((equal n 1) 1)
        (t (+ (fib (- n 1)) (fib (- n 2))))))

(defun fact (n) (if (zp n) 1 (* n (fact (- n 1)))))

(defun fact-onto (n product) (if (zp n) product (fact-onto (- n 1) (* n product))))

(defun unary-plus (m n) (if (zp m) n (+ 1 (unary-plus (- m 1) n))))
(defun unary-times (m n) (if (zp m) 0 (unary-plus n (unary-times (- m 1) n))))
(defun unary-power (m n) (if (zp n) 1 (unary-times m (unary-power m (- n 1)))))

(defun join (x y) (if (endp x) y (cons (car x) (join (cdr x) y))))
(defun flip (x) (if (endp x) nil (join (flip (cdr x)) (list (car x)))))
(defun flip-onto (x done) (if (endp x) done (flip-onto (cdr x) (cons (car x) done))))

(defun insert (e x)
  (if (or (endp x) (<= e (car x))) (cons e x) (cons (car x) (insert e (cdr x)))))
(defun sorted (x) (if (endp x) nil (insert (car x) (sorted (cdr x)))))
(defun risingp (x)
  (or (endp x) (endp (cdr x)) (and (< (car x) (cadr x)) (risingp (cdr x)))))

(defun same-bag (x y)
  (if (endp x)
      (endp y)
    (and (member (car x) y) (same-bag (cdr x) (remove1 (car x) y)))))

(defun leaves (x) (if (atom x) (list x) (append (leaves (car x)) (leaves (cdr x)))))
(defun mirror (x) (if (atom x) x (cons (mirror (cdr x)) (mirror (car x)))))

; A tree of 2^n leaves in n conses.
(defun bush (n) (if (zp n) nil (let ((half (bush (- n 1)))) (cons half half))))

(defun halves (x)
  (if (endp x)
      (mv nil nil)
    (mv-let (odds evens) (halves (cdr x)) (mv (cons (car x) evens) odds))))
(defun swap-halves (x) (mv-let (odds evens) (halves x) (append evens odds)))

(mutual-recursion
 (defun even-length-p (x) (or (atom x) (odd-length-p (cdr x))))
 (defun odd-length-p (x) (and (consp x) (even-length-p (cdr x)))))

(defun twice (x) (declare (xargs :guard (integerp x))) (mbe :logic (* 2 x) :exec (+ x x)))

(defun formulap (x)
  (cond ((atom x) (or (symbolp x) (integerp x)))
        ((eq (car x) 'minus) (and (true-listp x) (equal (len x) 2) (formulap (cadr x))))
        (t (and (member (car x) '(plus times))
                (true-listp x)
                (equal (len x) 3)
                (formulap (cadr x))
                (formulap (caddr x))))))

(defun meaning (x env)
  (cond ((symbolp x) (fix (cdr (assoc x env))))
        ((atom x) x)
        ((eq (car x) 'minus) (- (meaning (cadr x) env)))
        ((eq (car x) 'plus) (+ (meaning (cadr x) env) (meaning (caddr x) env)))
        (t (* (meaning (cadr x) env) (meaning (caddr x) env)))))

(defun colouringp (colours edges)
  (or (endp edges)
      (and (member (nth (caar edges) colours) '(red green blue))
           (member (nth (cdar edges) colours) '(red green blue))
           (not (equal (nth (caar edges) colours) (nth (cdar edges) colours)))
           (colouringp colours (cdr edges)))))

; A ring in which each of the n nodes is also joined to the next but one.
(defun braid (i n)
  (if (zp i)
      nil
    (list* (cons (- i 1) (mod i n)) (cons (- i 1) (mod (+ i 1) n)) (braid (- i 1) n))))

(defun closing (s i)
  (declare (xargs :measure (nfix (- (length s) (nfix i)))))
  (cond ((not (and (natp i) (< i (length s)))) nil)
        ((eql (char s i) #\]) i)
        (t (closing s (+ 1 i)))))

(defun add-up (x) (if (endp x) 0 (+ (nfix (car x)) (add-up (cdr x)))))
(defun bytesp (x) (or (endp x) (and (unsigned-byte-p 8 (car x)) (bytesp (cdr x)))))
(defun low-bits (a) (logand a (- (expt 2 48) 1)))
(defun keep (n x) (if (or (zp n) (endp x)) nil (cons (car x) (keep (- n 1) (cdr x)))))
(defun ones (x) (if (endp x) 0 (+ (if (equal (car x) 1) 1 0) (ones (cdr x)))))
(defun height (x) (if (atom x) 0 (+ 1 (max (height (car x)) (height (cdr x))))))

; No comparison ties the symbol to an argument.
(defun tagged (x key) (if (string-equal (symbol-name key) (symbol-name 'stop)) nil x))

(defstobj tally (total :type integer :initially 0) (slots :type (array integer (4)) :initially 0))

(defstobj archive (pages :type (array integer (2000)) :initially 0))

(defstub mystery (x) t)

(encapsulate (((combine * *) => *))
  (local (defun combine (x y) (append x y)))
  (defthm combine-associates (equal (combine (combine x y) z) (combine x (combine y z)))))

(defstub price (x) t)
(defaxiom price-is-positive (posp (price x)) :rule-classes nil)

; No plain function meets this.
(defstub label (x) t)
(skip-proofs (defthm label-is-a-string (stringp (label x)) :rule-classes nil))

; Three functions called HELPER.
(encapsulate (((rank *) => *))
  (local (defun helper (x) (len x)))
  (local (defun rank (x) (helper x)))
  (defthm rank-is-natural (natp (rank x)) :rule-classes nil))

(encapsulate (((wrapped *) => *))
  (local (defun helper (x) (list x)))
  (local (defun wrapped (x) (helper x)))
  (defthm wrapped-is-a-cons (consp (wrapped x)) :rule-classes nil))

(defun helper (x) (symbolp x))

(defun-sk overlap (x y) (exists e (and (member e x) (member e y))))
(defun-sk divides (d n) (exists k (and (integerp k) (equal (* d k) n))))

(defun-nx hidden (x) (cons x x))

; A table that chance never gives, since it has a checksum.
(defun ledger-entries (r) (if (equal (car r) (+ 1000 (acl2-count (cdr r)))) (cdr r) nil))
(defun peek (k r) (cdr (assoc-equal k (ledger-entries r))))
(defun poke (r k v)
  (let ((entries (acons k v (ledger-entries r)))) (cons (+ 1000 (acl2-count entries)) entries)))
(defthm peek-of-poke (equal (peek k (poke r k v)) v))
