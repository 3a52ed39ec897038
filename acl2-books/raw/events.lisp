; Which of the events that are written in a command was under way when a proof failed.  Macros hand
; the user's events on as they are, so this needs no knowledge of any macro.

(in-package "ACL2ML-RAW")

(defvar *commands-read* nil "For each level of LD, the last command that it read.")
(defvar *checked-event* nil "The embedded event that ACL2 is about to run, before its expansion.")
(defvar *events-under-way* nil "The embedded events that are running, innermost first.")
(defvar *failed-within* nil "A failed attempt, followed by the events that were running then.")

(defun current-command () (getf *commands-read* acl2::*ld-level*))

(defun note-command (original args)
  (multiple-value-bind (eofp erp keyword form state) (apply original args)
    (setf (getf *commands-read* acl2::*ld-level*) form)
    (values eofp erp keyword form state)))

(defun note-checked-event (original args)
  (multiple-value-prog1 (apply original args)
    (setq *checked-event* (first args))))

(defun around-embedded-event (original args)
  (let ((*events-under-way* (cons (shiftf *checked-event* nil) *events-under-way*)))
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

(defun culprit (attempt command)
  "The path to the innermost event of COMMAND that ran ATTEMPT."
  (dolist (event (and (eq attempt (car *failed-within*)) (cdr *failed-within*)))
    (dolist (test (and (consp event) (list #'eq #'equal)))
      (let ((path (path-to event command test 50)))
        (unless (eq path :absent) (return-from culprit path))))))

(defun follow-events ()
  (wrap 'acl2::ld-read-command 'note-command)
  (when (and (fboundp 'acl2::chk-embedded-event-form) (fboundp 'acl2::trans-eval-no-warning))
    (wrap 'acl2::chk-embedded-event-form 'note-checked-event)
    (wrap 'acl2::trans-eval-no-warning 'around-embedded-event)))
