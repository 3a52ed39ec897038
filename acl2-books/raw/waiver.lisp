; Going past proofs in a driven ACL2: those that have failed, or all of them in an outline, which only
; shows what a text would put into the world.

(in-package "ACL2ML-RAW")

(defvar *waivers* nil
  "For the next text, each (kind name statement action event): the action is :ASSUME, :DROP or
:PROVE, and the event, if any, is assumed in the place of the user's.")
(defvar *waived* nil "Whether the world may rest on a waiver.")
(defvar *outlining* nil)

(defun waiver (kind names &optional statement)
  "The action for this proof, and the event to put in its place."
  (loop for (own-kind name own-statement action event) in *waivers*
        when (and (eq own-kind kind) (member name names) (or name (equal own-statement statement)))
          return (values action event)
        finally (return (and *outlining* :assume))))

(defun without-proofs (original args)
  (let ((before (global ld-skip-proofsp)))
    (setf (global ld-skip-proofsp) (or before t))
    (unwind-protect (apply original args)
      (setf (global ld-skip-proofsp) before))))

(defun assuming-nothing (original args)
  (let ((*assumes-nothing* t)) (without-proofs original args)))

(defun nothing-done () (values nil :invisible acl2::*the-live-state*))

(defun mentions (form name)
  (loop for rest = form then (cdr rest)
        while (consp rest)
        thereis (mentions (car rest) name)
        finally (return (eq rest name))))

(defun stand-in (args)
  "The arguments of DEFTHM-FN for a rule that is true and never applies.  Later theories and hints
may still name it and its variables."
  (destructuring-bind (name term state classes &rest others) args
    (let ((statement `(acl2::hide (cons ',name ,term))))
      (append (list name statement state (and classes '(:rewrite)))
              (make-list (1- (length others)))
              `((acl2::defthm ,name ,statement))))))

(defun waive-defthm (original args)
  (multiple-value-bind (action event) (waiver :theorem (list (first args)))
    (case action
      (:assume (without-proofs original (if event (list* (first args) (third event) (cddr args)) args)))
      (:drop (assuming-nothing original (stand-in args)))
      (t (apply original args)))))

(defun waive-thm (original args)
  (multiple-value-bind (action event) (waiver :theorem '(nil) (first args))
    (when (listp *facts*)
      (note-fact (list* nil 'acl2::theorem (translated (if event (second event) (first args))))))
    (if (member action '(:assume :drop)) (nothing-done) (apply original args))))

(defun with-some-measure (definition)
  ;; CCG skips no proof.
  (destructuring-bind (name formals &rest rest) (by-measure definition)
    `(,name ,formals
            ,@(and (not (mentions (butlast rest) :measure))
                   `((declare (acl2::xargs :measure (acl2::acl2-count (list ,@formals))))))
            ,@rest)))

(defun assume-termination (original args is-recursive)
  "Even with proofs skipped, ACL2 refuses a recursion for which it can guess no measure, and a measure
for what is no recursion.  A macro may hide which it is."
  (let ((tries (list args (cons (ignore-errors (mapcar #'with-some-measure (first args))) (rest args)))))
    (when is-recursive (setq tries (reverse tries)))
    (multiple-value-bind (erp value state) (without-proofs original (first tries))
      (if erp (without-proofs original (second tries)) (values erp value state)))))

(defun waive-defuns (original args)
  (let ((names (ignore-errors (mapcar #'car (first args)))))
    (multiple-value-bind (termination changed) (waiver :termination names)
      (multiple-value-bind (guards guarded) (waiver :guard names)
        (let ((event (or changed guarded)))
          (when event
            (setq args (cons (mapcar #'cdr (if (eq (car event) 'acl2::mutual-recursion)
                                               (cdr event)
                                             (list event)))
                             (rest args)))))
        (cond ((eq termination :drop) (nothing-done))
              ((or (not names) (eq termination :prove) (eq guards :prove)) (apply original args))
              (termination (assume-termination
                            original args (or (cdr names) (mentions (last (caar args)) (car names)))))
              (guards (let ((*assumes-nothing* t)) (assume-termination original args nil)))
              (t (apply original args)))))))

(defun waive-verify-guards (original args)
  (let* ((name (first args))
         (function (if (symbolp name) (acl2::deref-macro-name name (acl2::macro-aliases (world))) name))
         (clique (if (symbolp function) (cons function (property function 'acl2::recursivep)) '(lambda))))
    (if (eq (waiver :guard clique) :assume)
        (without-proofs original args)
      (apply original args))))

(defun waive-defattach (original args)
  (case (waiver :theorem '(acl2::defattach))
    (:assume (without-proofs original args))
    (:drop (nothing-done))
    (t (apply original args))))

(defun with-own-proofs (original args)
  "What a MAKE-EVENT expands to may depend on which proofs go through."
  (let ((*outlining* nil)) (apply original args)))

(defun around-expansion (original args)
  "The events that are run to compute an expansion are undone, and may differ from run to run."
  (let ((*facts* :off)) (with-own-proofs original args)))

(defun around-certify-book (original args)
  "After a waiver it only looks for failures, so the waived proofs are no objection."
  (unless *waived* (return-from around-certify-book (apply original args)))
  (seal :text)
  (apply original (loop for formal in (property 'acl2::certify-book-fn 'acl2::formals)
                        for arg in args
                        collect (or (eq formal 'acl2::skip-proofs-okp) arg))))

(defun around-saving (original args)
  (when (or *waived* *sealed*) (want '("save an image")))
  (apply original args))

(defun allow-waivers ()
  (wrap 'acl2::defthm-fn 'waive-defthm)
  (wrap 'acl2::thm-fn 'waive-thm)
  (wrap 'acl2::defuns-fn 'waive-defuns)
  (wrap 'acl2::verify-guards-fn 'waive-verify-guards)
  (wrap 'acl2::defattach-fn 'waive-defattach)
  (wrap 'acl2::protected-eval 'around-expansion)
  (wrap 'acl2::make-event-fn2-lst 'with-own-proofs)
  (wrap 'acl2::certify-book-fn 'around-certify-book)
  (wrap 'acl2::save-exec-fn 'around-saving))
