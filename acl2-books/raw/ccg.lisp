; CCG, the termination method of ACL2s.  Its book admits definitions by raw Lisp functions of its own.

(in-package "ACL2ML-RAW")

(defvar *ccg-guards* nil)

(defun around-ccg-defuns (original args)
  (let ((*ccg-guards* (fifth args)))
    (apply original args)))

(defun around-ccg-induction-info (original args)
  (ignore-errors
   (destructuring-bind (names formals method measures ccms extenders bodies domain relation
                        &rest others)
       args
     (declare (ignore method ccms domain others))
     (note-clique (list names formals *ccg-guards* bodies measures extenders relation))))
  (apply original args))

(defun watch-ccg ()
  (wrap 'acl2::ccg-defuns-fn0 'around-ccg-defuns)
  (wrap 'acl2::ccg-put-induction-info 'around-ccg-induction-info)
  (wrap 'acl2::ccg-prove-termination-recursive 'around-termination))
