; At some moments an interrupt leaves plain ACL2 in Lisp's debugger.  A driven ACL2 is interrupted
; often, and has nobody to take it out again.

(in-package "ACL2ML-RAW")

(defvar *unwinding* nil)

(defun around-unwind (original args)
  (let ((*unwinding* t))
    (apply original args)))

(defun around-late-summary (original args)
  "An interrupt during an event's summary has that printed again, when its timers and warnings are
gone.  Nothing in ACL2 would catch the error."
  (unless *unwinding* (return-from around-late-summary (apply original args)))
  (let ((acl2::*hard-error-returns-nilp* t))
    (ignore-errors (apply original args))
    acl2::*the-live-state*))

(defun interruptp (condition)
  (declare (ignorable condition))
  #+sbcl (typep condition 'sb-sys:interactive-interrupt)
  #+gcl (search "Console interrupt" (princ-to-string condition)))

(defun around-abort (original args)
  "While ACL2 recovers from one interrupt, another finds no debugger hook, or no loop to go back to."
  (let ((*debugger-hook* 'acl2::our-abort))
    (uninterrupted (apply original args)))
  (when (and (interruptp (first args))
             (plusp acl2::*ld-level*)
             (not (acl2::debugger-enabledp acl2::*the-live-state*)))
    (continue)))

(defun watch-recovery ()
  (wrap 'acl2::acl2-unwind 'around-unwind)
  (wrap 'acl2::print-summary 'around-late-summary)
  (wrap 'acl2::our-abort 'around-abort))
