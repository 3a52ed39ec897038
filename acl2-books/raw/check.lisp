; Tries the hook in a scratch process before an image is trusted with it.  src/acl2/check.rs is the
; other end.

(in-package "ACL2ML-RAW")

;;; The include hook starts in the user's world, so these rest on as little of it as can be.
(defun sample-proofs ()
  "Events that pass, and last a theorem that fails under induction."
  (let ((*package* (find-package "ACL2")))
    (read-from-string
     "((logic)
       (in-theory (theory 'ground-zero))
       (encapsulate ()
         (local (defun acl2ml-up (i n)
                  (declare (xargs :guard (and (natp i) (natp n)) :measure (nfix (- n i))))
                  (if (and (natp i) (natp n) (< i n)) (cons i (acl2ml-up (+ i 1) n)) nil)))
         (local (defthm acl2ml-passes (equal (append (acl2ml-up i n) nil) (acl2ml-up i n)))))
       (thm (equal (len (append x y)) (+ (len x) (len y))))
       (defthm acl2ml-fails (equal (append x nil) x)))")))

(defun sample-proofs-behave-p ()
  (flet ((admitted (event) (admit-all (list event) nil)))
    (let ((events (sample-proofs)))
      (and (every #'admitted (butlast events))
           (not (admitted (car (last events))))))))

(defun start-check ()
  "Runs the sample proofs without the hook and then with it, and reports the last one's failure."
  (reset-for-trials)
  (setf (global acl2-raw-mode-p) nil
        (global inhibit-output-lst) (remove 'error acl2::*valid-output-names*))
  (answer (lambda ()
            (cond ((not (sample-proofs-behave-p)) (setq *watching* t)
                                                  (ask :inconclusive))
                  ((and (start-watching) (sample-proofs-behave-p))
                   (let ((record (and *failure* (failure-record *failure*))))
                     (ask :checked record (user-theory '(acl2::binary-append))))))))
  (stop-watching)
  (libc "_exit")
  (acl2::exit-lisp 0))

(defun fork-check (in out)
  (fork-server in out #'start-check))
