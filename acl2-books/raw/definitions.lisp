; Watches termination and guard proofs, and tells what they were about.

(in-package "ACL2ML-RAW")

;;; Describing a definition

(defun recursion-record (formals measure calls world)
  "(measure . calls), each call as (term . tests).  A missing measure is guessed as ACL2 does."
  (cons (if (equal measure acl2::*no-measure*)
            (loop for formal in formals
                  for place from 0
                  when (acl2::always-tested-and-changedp formal place calls)
                    return (list (acl2::default-measure-function world) formal))
          measure)
        (loop for call in calls
              collect (mapcar #'abridged (cons (acl2::access acl2::tests-and-call call :call)
                                               (acl2::access acl2::tests-and-call call :tests))))))

(defun inherited-guard-hints (name world)
  "From 8.6 on, a verify-guards with no hints of its own takes those of the definition."
  (and (fboundp 'acl2::verify-guards-old-dcl-alist)
       (cdr (assoc :guard-hints (funcall 'acl2::verify-guards-old-dcl-alist name world)))))

(defun clique-record (world guard-hints names arglists guards bodies
                      &optional measures extenders relation by-ccg)
  "What Clique::from_value in src/acl2/clique.rs reads.  WORLD is the one before the event."
  (flet ((calls (formals body extenders)
           (car (acl2::termination-machines t (not (cdr names)) names (list formals) (list body)
                                            (list extenders)))))
    (list relation
          (eq (acl2::default-defun-mode world) :program)
          (loop for name in names
                for formals in arglists
                for guard in guards
                for body in bodies
                for measure = (pop measures)
                for ruled = (calls formals body (if extenders (pop extenders) :all))
                collect (list name formals (abridged guard) (abridged body)
                              (recursion-record formals measure ruled world)
                              (recursion-record formals measure (calls formals body :all) world)))
          guard-hints by-ccg)))

(defun admitted-clique-record (name world)
  (flet ((each (names key default)
           (loop for name in names collect (acl2::fgetprop name key default world))))
    (let ((names (and (acl2::function-symbolp name world)
                      (or (acl2::fgetprop name 'acl2::recursivep nil world) (list name)))))
      (clique-record world (and names (inherited-guard-hints name world)) names
                     (each names 'acl2::formals nil) (each names 'acl2::guard acl2::*t*)
                     (each names 'acl2::unnormalized-body nil)))))

;;; Wrappers

(defun definition-event (definitions form)
  "FORM as a defun or a mutual-recursion; verify-termination, for one, makes it something else."
  (cond ((and (consp form) (eq (car form) 'acl2::mutual-recursion)) form)
        ((cdr definitions)
         (cons 'acl2::mutual-recursion
               (loop for definition in definitions collect (cons 'defun definition))))
        (t (cons 'defun (car definitions)))))

(defun around-defuns (original args)
  (let ((event (ignore-errors (definition-event (first args) (third args)))))
    (watch-event (ignore-errors (caar (first args))) event
                 (lambda (attempt)
                   (when attempt (setf (attempt-kind attempt) nil))
                   (apply original args)))))

(defun note-clique (parts)
  "PARTS are the arguments of CLIQUE-RECORD from the names on."
  (let ((attempt *attempt*))
    (when attempt
      (setf (attempt-clique attempt)
            (lambda () (apply #'clique-record (attempt-world attempt) nil parts))))))

(defun around-translated-defuns (original args)
  (note-clique (loop for formal in '(names arglists guards bodies measures ruler-extenders-lst rel)
                     collect (argument 'acl2::defuns-fn0 formal args)))
  (apply original args))

(defun around-verify-guards (original args)
  ;; Anything but a name is a lambda object.
  (let ((name (if (symbolp (first args)) (first args) 'lambda))
        (event (argument 'acl2::verify-guards-fn 'event-form args)))
    (watch-event name (or event `(acl2::verify-guards ,(first args)))
                 (lambda (attempt)
                   (when attempt
                     (setf (attempt-kind attempt) nil
                           (attempt-clique attempt)
                           (lambda () (admitted-clique-record name (attempt-world attempt)))))
                   (apply original args)))))

(defun watch-obligation (kind original args)
  "Runs one of a definition's proofs.  Termination can fail before the prover starts."
  (let ((attempt *attempt*))
    (if (not attempt)
        (apply original args)
      (progn
        (setf (attempt-kind attempt) kind
              (attempt-goal attempt) nil
              (attempt-failed attempt) t)
        (forget-checkpoints)
        (let ((results (multiple-value-list (call-within-bound original args))))
          (setf (attempt-failed attempt) (car results))
          (values-list results))))))

(defun around-termination (original args)
  (watch-obligation :termination original args))

(defun around-guard-proof (original args)
  (let ((*claim* :all))
    (watch-obligation :guard original args)))

(pushnew '((defuns-fn around-defuns def-lst state event-form)
           (defuns-fn0 around-translated-defuns names arglists)
           (prove-termination-recursive around-termination names)
           (prove-termination claiming-proofs names)
           (verify-guards-fn around-verify-guards name state)
           (prove-guard-clauses around-guard-proof names))
         *optional-internals* :test #'equal)

;;; In a fork

(defun has-llist ()
  "Whether a measure may be written with llist and ordered by l<."
  (and (property 'acl2::llist 'acl2::macro-body)
       (assoc 'acl2::l< (acl2::global-val 'acl2::well-founded-relation-alist (world)))
       t))

(defun value-in (term scope)
  "TERM's logical value.  SCOPE maps each variable to its value."
  (multiple-value-bind (failed value) (acl2::ev-w term scope (world) nil nil t t nil)
    (when failed (throw 'broken-call nil))
    value))

(defun described-call (function arguments actuals condition)
  "(call condition . sides), untranslated; each side is an argument with its value."
  (let* ((written (loop for argument in arguments collect (acl2::untranslate argument nil (world))))
         (sides (loop for argument in arguments
                      for side in (mapcar #'cons written actuals)
                      unless (acl2::quotep argument) collect side))
         ;; A macro such as MEMBER comes to MEMBER-EQL-EXEC, or to what checks the guard of that.
         (variant (and (property function 'acl2::predefined)
                       (or (search "-EQL-EXEC" (symbol-name function))
                           (search "-EQ-EXEC" (symbol-name function))))))
    (case function
      (acl2::the-check (list* `(the ,(second actuals) ,(third written)) (first written) (cdr sides)))
      (acl2::check-dcl-guardian (list 'declare (first written)))
      (t (list* (if variant
                    (cons (intern (subseq (symbol-name function) 0 variant) "ACL2") written)
                  (acl2::untranslate (cons function arguments) nil (world)))
                (if (eq function 'acl2::return-last)
                    `(equal ,(third written) ,(second written))
                  (acl2::untranslate condition t (world)))
                sides)))))

(defun executed-arguments (term)
  (let ((tag (and (eq (car term) 'acl2::return-last) (second term))))
    (cond ((equal tag ''acl2::mbe1-raw) (list (third term)))
          ((equal tag ''acl2::ec-call1-raw) (cdr (fourth term)))
          (t (cdr term)))))

(defun check-calls (term scope meanings)
  "Runs TERM as raw Lisp would, and throws the first call in it that misses its guard.
MEANINGS gives the short terms that let-bound variables stand for, as macros invent variables."
  (cond ((or (atom term) (eq (car term) 'quote)) nil)
        ((eq (car term) 'if)
         (check-calls (second term) scope meanings)
         (check-calls (if (value-in (second term) scope) (third term) (fourth term)) scope meanings))
        (t (dolist (argument (executed-arguments term))
             (check-calls argument scope meanings))
           (let* ((function (car term))
                  (formals (if (consp function) (second function) (property function 'acl2::formals)))
                  (actuals (loop for argument in (cdr term) collect (value-in argument scope)))
                  (arguments (loop for argument in (cdr term) collect (meant argument meanings)))
                  (inner (mapcar #'cons formals actuals)))
             (if (consp function)
                 (check-calls (third function) inner
                              (loop for formal in formals
                                    for argument in arguments
                                    when (< (acl2::cons-count-bounded argument) 24)
                                      collect (cons formal argument)))
               (dolist (condition (acl2::flatten-ands-in-lit (acl2::guard function nil (world))))
                 (unless (value-in condition inner)
                   (throw 'broken-call
                          (described-call function arguments actuals
                                          (meant condition (mapcar #'cons formals arguments)))))))))))

(defun meant (term meanings)
  "SUBLIS-VAR, but with nothing evaluated."
  (cond ((atom term) (let ((pair (assoc term meanings))) (if pair (cdr pair) term)))
        ((eq (car term) 'quote) term)
        (t (cons (car term) (loop for argument in (cdr term) collect (meant argument meanings))))))

(defun broken-call (name bindings)
  "Describes a call that misses its guard when NAME is called on BINDINGS, or gives NIL."
  (let ((call (catch 'broken-call
                (let ((guard (acl2::guard name nil (world))))
                  (check-calls guard bindings nil)
                  (when (value-in guard bindings)
                    (check-calls (property name 'acl2::unnormalized-body) bindings nil))))))
    (and (not (unwieldyp call)) call)))
