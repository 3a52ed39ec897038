; Going on past a failed proof in a driven ACL2, and tracing what comes to rest on an assumption.

(in-package "ACL2ML-RAW")

(defvar *waivers* nil
  "For the next command, each (action kind name statement): the action is :ASSUME or :DROP.")
(defvar *tainted* nil "Each event that rests on assumptions, with their names.")
(defvar *reliances* nil "The same for the events of the last command, even if it was undone.")

(defun reliances () *reliances*)

(defun waiver (kind name &optional statement)
  (loop for (action . proof) in *waivers*
        when (and (eq (first proof) kind)
                  (eq (second proof) name)
                  (or name (equal (third proof) statement)))
          return action))

(defun without-proofs (original args)
  (let ((before (global ld-skip-proofsp)))
    (setf (global ld-skip-proofsp) (or before t))
    (unwind-protect (apply original args)
      (setf (global ld-skip-proofsp) before))))

(defun nothing-done () (values nil :invisible acl2::*the-live-state*))

(defun mentions (form name)
  (loop for rest = form then (cdr rest)
        while (consp rest)
        thereis (mentions (car rest) name)
        finally (return (eq rest name))))

(defun assumptions-under (form)
  "The assumptions that the event just admitted, FORM, mentions or may have used."
  (let* ((data (global last-event-data))
         (runes (cdr (assoc 'acl2::rules data)))
         ;; The tau system does not say which of its rules it used.
         (hidden (and (member 'acl2::tau-system runes :key #'cadr)
                      (acl2::global-val 'acl2::tau-runes (world))))
         (used (list form runes hidden (assoc 'acl2::hint-events data))))
    (remove-duplicates (loop for (name . assumptions) in *tainted*
                             when (mentions used name) append assumptions))))

(defun taint (names assumptions)
  (dolist (name (and assumptions names))
    (push (cons name assumptions) *reliances*)
    (when name (push (cons name assumptions) *tainted*))))

(defun tracing (names form original args)
  (multiple-value-bind (erp value state) (apply original args)
    (when (and *tainted* *watching* (not erp) (not (global ld-skip-proofsp)))
      (ignore-errors (taint names (assumptions-under form))))
    (values erp value state)))

(defun stand-in (args)
  "The arguments of DEFTHM-FN for a rule that is true and never applies.  Later theories and hints
may still name it and its variables."
  (destructuring-bind (name term state classes &rest others) args
    (let ((statement `(acl2::hide (cons ',name ,term))))
      (append (list name statement state (and classes '(:rewrite)))
              (make-list (1- (length others)))
              `((acl2::defthm ,name ,statement))))))

(defun waive-defthm (original args)
  (let ((name (first args)))
    (case (waiver :theorem name)
      (:assume (taint (list name) (list name))
               (without-proofs original args))
      (:drop (without-proofs original (stand-in args)))
      (t (tracing (list name) (second args) original args)))))

(defun waive-thm (original args)
  (if (waiver :theorem nil (first args))
      (nothing-done)
    (tracing '(nil) (first args) original args)))

(defun with-some-measure (definition)
  "Even with proofs skipped, ACL2 refuses a definition for which it can guess no measure."
  (destructuring-bind (name formals &rest rest) definition
    (flet ((unless-given (key value)
             (and (not (mentions (butlast rest) key)) `((declare (acl2::xargs ,key ,value))))))
      `(,name ,formals
              ,@(unless-given :measure `(acl2::acl2-count (list ,@formals)))
              ;; CCG skips no proof.
              ,@(and (assoc :termination-method (property 'acl2::acl2-defaults-table 'acl2::table-alist))
                     (unless-given :termination-method :measure))
              ,@rest))))

(defun waive-defuns (original args)
  (let ((names (ignore-errors (mapcar #'car (first args)))))
    (case (waiver :termination (first names))
      (:assume (taint names (list (first names)))
               (without-proofs original (cons (mapcar #'with-some-measure (first args)) (rest args))))
      (:drop (nothing-done))
      (t (if (waiver :guard (first names))
             (without-proofs original args)
           (tracing names (first args) original args))))))

(defun waive-verify-guards (original args)
  (let* ((name (first args))
         (function (if (symbolp name) (acl2::deref-macro-name name (acl2::macro-aliases (world))) name))
         (clique (if (symbolp function) (cons function (property function 'acl2::recursivep)) '(lambda))))
    (if (some (lambda (member) (waiver :guard member)) clique)
        (without-proofs original args)
      (tracing clique nil original args))))

(defun allow-waivers ()
  (wrap 'acl2::defthm-fn 'waive-defthm)
  (wrap 'acl2::thm-fn 'waive-thm)
  (wrap 'acl2::defuns-fn 'waive-defuns)
  (wrap 'acl2::verify-guards-fn 'waive-verify-guards))
