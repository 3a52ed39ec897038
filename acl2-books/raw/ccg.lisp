; CCG, the termination method of ACL2s.  Its book admits definitions by raw functions of its own.

(in-package "ACL2ML-RAW")

(defvar *ccg-guards* nil)

(defun without-ccg-options (definition)
  "DEFINITION starts with its name.  These options are illegal where termination is by a measure."
  `(,(first definition) ,(second definition)
    ,@(acl2::strip-dcls '(:termination-method :consider-ccms :consider-only-ccms :ccg-print-proofs
                          :time-limit :ccg-hierarchy)
                        (butlast (cddr definition)))
    ,@(last definition)))

(defun by-measure (definition)
  "DEFINITION with ACL2's own termination method, whichever is the default."
  (if (property 'acl2::ccg-defuns-fn 'acl2::formals)
      (destructuring-bind (name formals &rest rest) (without-ccg-options definition)
        `(,name ,formals (declare (acl2::xargs :termination-method :measure)) ,@rest))
    definition))

(defun around-ccg-defuns (original args)
  (let ((*ccg-guards* (fifth args)))
    (apply original args)))

(defun around-ccg-induction-info (original args)
  (ignore-errors
   (destructuring-bind (names formals method measures ccms extenders bodies domain relation
                        &rest others)
       args
     (declare (ignore ccms domain others))
     (note-clique (list names formals *ccg-guards* bodies measures extenders relation
                        (eq method :ccg)))))
  (apply original args))

(defun around-ccg-termination (original args)
  "What acl2ml will try is a measure."
  (flet ((plain (form) (cons (car form) (without-ccg-options (cdr form)))))
    (unwind-protect (around-termination original args)
      (when (and *attempt* (attempt-failed *attempt*))
        (let ((event (attempt-event *attempt*)))
          (setf (attempt-event *attempt*)
                (if (eq (car event) 'acl2::mutual-recursion)
                    (cons (car event) (mapcar #'plain (cdr event)))
                  (plain event))))))))

(defun watch-ccg ()
  (wrap 'acl2::ccg-defuns-fn0 'around-ccg-defuns)
  (wrap 'acl2::ccg-put-induction-info 'around-ccg-induction-info)
  (wrap 'acl2::ccg-prove-termination-recursive 'around-ccg-termination))
