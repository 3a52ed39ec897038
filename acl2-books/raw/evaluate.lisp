; The logical value of a term.  ACL2's evaluator refuses some calls that have one: a stobj's creator,
; its updater outside the guard, a non-executable function.  Those are opened, as a proof would.

(in-package "ACL2ML-RAW")

(defvar *refused* nil "The functions of which ACL2's evaluator has refused a call in this request.")

(defun executed (term bindings &optional attachments)
  "TERM's value in a list, if ACL2's evaluator gives one."
  (multiple-value-bind (failed value) (acl2::ev-w term bindings (world) nil nil t t attachments)
    (and (not failed) (list value))))

(defun warranted-by-attachment-p (function)
  "Whether FUNCTION gets its value from the attachments that make all warrants true.  ACL2 keeps
those consistent with the world, so what is false under them is no theorem."
  (or (member function '(acl2::apply$-userfn acl2::badge-userfn))
      (eql 0 (search "APPLY$-WARRANT-" (symbol-name function)))))

(defun executed-call (function values)
  (let ((call (cons function (acl2::kwote-lst values))))
    (cond ((not (property function 'acl2::unnormalized-body))
           (or (executed call nil (and (warranted-by-attachment-p function) t))
               (throw 'no-value nil)))
          ((member function *refused*) nil)
          ((executed call nil))
          (t (push function *refused*) nil))))

(defun opened-value (term bindings)
  "Throws NO-VALUE at a call of a constrained function."
  (loop
   (cond ((atom term) (return (cdr (or (assoc term bindings) (throw 'no-value nil)))))
         ((eq (car term) 'quote) (return (second term)))
         ((eq (car term) 'acl2::return-last) (setq term (fourth term)))
         ((eq (car term) 'if)
          (let ((test (opened-value (second term) bindings)))
            ;; An OR has its first part twice.
            (when (and test (equal (second term) (third term))) (return test))
            (setq term (if test (third term) (fourth term)))))
         (t (let* ((function (car term))
                   (values (loop for argument in (cdr term)
                                 collect (opened-value argument bindings)))
                   (known (and (symbolp function) (executed-call function values))))
              (when known (return (car known)))
              (setq bindings (pairlis (if (consp function)
                                          (second function)
                                        (property function 'acl2::formals))
                                      values)
                    term (if (consp function)
                             (third function)
                           (property function 'acl2::unnormalized-body))))))))

(defun evaluate (term variables rows)
  "TERM's logical value on each row of values for the VARIABLES, in a list; NIL where it has none."
  (let ((*refused* nil))
    (loop for row in rows
          for bindings = (pairlis variables row)
          for known = (or (executed term bindings)
                          (catch 'no-value (list (opened-value term bindings))))
          collect (and (not (unwieldyp (car known))) known))))
