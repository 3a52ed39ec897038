; Which of the events that are written in a command was under way when a proof failed.  Macros hand
; the user's events on as they are, so this needs no knowledge of any macro.

(in-package "ACL2ML-RAW")

(defvar *commands-read* nil "For each level of LD, the last command that it read.")
(defvar *checked-event* nil "The embedded event that ACL2 is about to run, before its expansion.")
(defvar *events-under-way* nil "The embedded events that are running, innermost first, each with
the world before it.")
(defvar *before-culprit* nil "The world before the event that CULPRIT found last.")
(defvar *failed-within* nil "A failed attempt, followed by the events that were running then.")

(defun current-command ()
  (let ((command (getf *commands-read* acl2::*ld-level*)))
    (and (not (unwieldyp command)) command)))

(defun note-command (original args)
  (multiple-value-bind (eofp erp keyword form state) (apply original args)
    (keep-wrapped)
    (setf (getf *commands-read* acl2::*ld-level*) form)
    (values eofp erp keyword form state)))

(defun note-checked-event (original args)
  (multiple-value-prog1 (apply original args)
    (setq *checked-event* (first args))))

(defun around-embedded-event (original args)
  (let ((*events-under-way* (acons (shiftf *checked-event* nil) (world) *events-under-way*)))
    (unwind-protect (apply original args)
      (when (and *failure* (not (eq *failure* (car *failed-within*))))
        (setq *failed-within* (cons *failure* *events-under-way*))))))

(defun path-to (event form test depth)
  "The positions that lead from FORM down to EVENT, or :ABSENT."
  (if (funcall test event form)
      nil
    (loop for rest on (and (consp form) (> depth 0) form)
          for position from 0
          for path = (path-to event (car rest) test (1- depth))
          unless (eq path :absent) return (cons position path)
          finally (return :absent))))

(defun names-gained (new old world)
  "What is in the theory NEW and in WORLD, but not in the theory OLD, as a user would name it."
  (let ((known (make-hash-table :test 'equal)) (names nil))
    (dolist (rune old) (setf (gethash rune known) t))
    (dolist (rune new)
      (unless (or (gethash rune known)
                  (null (acl2::getpropc (cadr rune) 'acl2::runic-mapping-pairs nil world)))
        (push (if (member (car rune) '(:executable-counterpart :induction)) rune (cadr rune)) names)))
    (remove-if (lambda (name) (and (consp name) (eq (car name) :induction) (member (cadr name) names)))
               (remove-duplicates names))))

(defun theory-shift (before attempt)
  "The rules that were enabled, and those disabled, between the world BEFORE and ATTEMPT."
  (let ((old (acl2::global-val 'acl2::current-theory before))
        (new (acl2::global-val 'acl2::current-theory (attempt-world attempt))))
    (and (not (eq old new))
         (list (names-gained new old before) (names-gained old new before)))))

(defun culprit (attempt command)
  "The path to the innermost event of COMMAND that ran ATTEMPT, and how that event had shifted the
theory.  COMMAND is undone by now."
  ;; Forms such as ER-PROGN run events without embedding them.
  (loop for (event . before) in `(,@(and (eq attempt (car *failed-within*)) (cdr *failed-within*))
                                  (,(attempt-event attempt) . ,(attempt-world attempt)))
        do (dolist (test (and (consp event) (list #'eq #'equal)))
             (let ((path (path-to event command test 50)))
               (unless (eq path :absent)
                 (setq *before-culprit* before)
                 (return-from culprit (list path (theory-shift before attempt)))))))
  (list nil (theory-shift (world) attempt)))

(defun unheeded-failure-p (result)
  "Whether a command's RESULT is that of a failed proof, as LD prints it if :LD-ERROR-TRIPLES is NIL."
  (and *failure* (equal (car result) acl2::*error-triple-sig*) (second result)))

(defun follow-events ()
  (wrap 'acl2::ld-read-command 'note-command)
  (when (and (fboundp 'acl2::chk-embedded-event-form) (fboundp 'acl2::trans-eval-no-warning))
    (wrap 'acl2::chk-embedded-event-form 'note-checked-event)
    (wrap 'acl2::trans-eval-no-warning 'around-embedded-event)))
