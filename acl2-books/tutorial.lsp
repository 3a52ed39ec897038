; A tour of acl2ml.  Type it form by form into acl2ml-wrap, or run it all with
;
;   acl2ml-wrap < tutorial.lsp
;
; Four theorems below fail on purpose.

(defun join (x y)
  (if (consp x) (cons (car x) (join (cdr x) y)) y))

(defun flip (x)
  (if (consp x) (join (flip (cdr x)) (list (car x))) nil))

(defun flip-onto (x acc)
  (if (consp x) (flip-onto (cdr x) (cons (car x) acc)) acc))

; 1. A missing lemma.  The accumulator NIL is too special for an induction, so
; this fails, and acl2ml prints the general fact, already checked by ACL2.

(defthm flip-onto-nil
  (equal (flip-onto x nil) (flip x)))

; Ask where that came from, and take it.  That is one command, which :u undoes.

:ml-why
:ml-accept
:pe flip-onto-nil

; 2. Analogy.  Your own proofs teach acl2ml.  Prove one loop by hand ...

(defun total (x)
  (if (consp x) (+ (car x) (total (cdr x))) 0))

(defun total-loop (x sum)
  (if (consp x) (total-loop (cdr x) (+ sum (car x))) sum))

(defthm total-loop-adds
  (implies (acl2-numberp sum)
           (equal (total-loop x sum) (+ sum (total x)))))

(defthm total-loop-correct
  (equal (total-loop x 0) (total x)))

; ... and it is the model for the next.  Clusters show what counts as similar.

(defun product (x)
  (if (consp x) (* (car x) (product (cdr x))) 1))

(defun product-loop (x result)
  (if (consp x) (product-loop (cdr x) (* result (car x))) result))

:ml-similar product-loop

(defthm product-loop-correct
  (equal (product-loop x 1) (product x)))

:ml-accept
:ml-clusters

; 3. A false conjecture gets a counter-example, and if possible a hypothesis that
; mends it.  That changes what you stated, so it has a command of its own.

(defthm join-nil
  (equal (join x nil) x))

:ml-accept-changed
:pe join-nil

; 4. If you prefer to ask, switch the automatic search off.

:ml-set off t

(thm (equal (flip x) x))

:ml
:ml-help
