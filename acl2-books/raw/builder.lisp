; The :ml commands in the proof-builder.  Its current goal is put to the prover as a THM, and from
; then on that is a failure like any other.

(in-package "ACL2ML-RAW")

(defun say (text)
  (format (terminal-stream) "~%; acl2ml: ~a~%" text)
  (flush-terminal))

(defun builder-goal ()
  "As a THM; NIL if no goal is left."
  (let* ((acl2::state acl2::*the-live-state*) (goal (car (acl2::goals))))
    (and goal
         `(acl2::thm ,(untranslate (acl2::make-implication (acl2::access acl2::goal goal :hyps)
                                                          (acl2::access acl2::goal goal :conc))
                                   t)))))

(defun failed-attempt (command)
  "Runs COMMAND in silence.  Returns the attempt at its proof if that fails, and whether it passed."
  (let ((*within* nil) (*failure* nil))
    (multiple-value-bind (erp result)
        (acl2::trans-eval `(acl2::with-output :off :all :gag-mode nil ,command)
                          'acl2::acl2ml acl2::*the-live-state* t)
      (values *failure* (not (or erp (cadr result)))))))

(defun advise-on-goal (command)
  (if (and *advised* (equal command (mishap-command *advised*))
           (eq (mishap-world *advised*) (world)))
      (run-command :ml nil)
    (multiple-value-bind (attempt passed) (failed-attempt command)
      (cond (passed (say "this goal needs no advice: PROVE finishes it."))
            ((null attempt) (say "ACL2 does not take this goal as a THM."))
            ((attempt-interrupted attempt) (say "the attempt at this goal was interrupted."))
            (t (report :resume (mishap-of attempt command)))))))

(defun run-builder-command (key arguments)
  (case key
    (:ml (let ((command (builder-goal)))
           (if command (advise-on-goal command) (say "no goal is left."))))
    ((:ml-accept :ml-accept-changed)
     (say "first leave with EXIT.  After the events are admitted, (VERIFY) comes back here."))
    (t (run-command key arguments))))

(defun around-builder-step (original args)
  "Among an event's :INSTRUCTIONS our commands stay unknown, as in plain ACL2."
  (destructuring-bind ((name . arguments) state) args
    (let ((command (and (users-command-p) (not *claim*)
                        (assoc name *commands* :test #'string=))))
      (cond ((and command (not (let ((acl2::state state)) (acl2::pc-command-type name))))
             (run-builder-command (car command) arguments)
             (values nil t state))
            (t (apply original args))))))
