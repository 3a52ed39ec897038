; Watches the proofs of DEFATTACH.  Its conjectures have no event of their own, so the one that
; fails is reported as a THM, named DEFATTACH.

(in-package "ACL2ML-RAW")

(defvar *attachment-args* nil "Those of the DEFATTACH under way.")

(defun around-defattach (original args)
  (let ((*attachment-args* (first args)))
    (watch-event 'acl2::defattach nil
                 (lambda (attempt)
                   (if attempt (call-within-bound original args) (apply original args))))))

(defun watch-attachment-proof (options original args)
  "OPTIONS is the part of the event that has this proof's hints."
  (let ((attempt *attempt*))
    (unwind-protect (claiming-proofs original args)
      (when (and attempt (attempt-failed attempt))
        (ignore-errors
         (setf (attempt-event attempt)
               `(acl2::thm ,(acl2::untranslate (attempt-goal attempt) t (world))
                           ,@(loop for key in '(:hints :otf-flg)
                                   for given = (member key options)
                                   when given append (list key (second given))))))))))

(defun around-attachment-guards (original args)
  (let ((pairs (remove-if-not #'consp (ldiff *attachment-args*
                                             (member-if #'keywordp *attachment-args*)))))
    (watch-attachment-proof (and (not (cdr pairs)) (car pairs)) original args)))

(defun around-attachment-constraint (original args)
  (watch-attachment-proof *attachment-args* original args))

(pushnew '((defattach-fn around-defattach args)
           (prove-defattach-guards around-attachment-guards attachment-alist)
           (prove-defattach-constraint around-attachment-constraint goal))
         *optional-internals* :test #'equal)
