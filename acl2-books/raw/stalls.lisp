; A driven proof with no bound of its own is broken off when it spends too long on simplifying one
; goal.  ACL2's time limit stops the rewriter, and an interrupt from acl2ml stops an evaluation.

(in-package "ACL2ML-RAW")

(defvar *stall-seconds* nil)
(defvar *follows-steps* nil)
(defvar *timing* nil "Whether a proof of the user's is under way.")
(defvar *timer-set* nil "When acl2ml's timer was last set, if it is running.")

(defun seconds-since (time)
  (/ (- (get-internal-real-time) time) internal-time-units-per-second))

(defun set-timer (is-running)
  "At most once a second, since each is an exchange."
  (when (if is-running (or (not *timer-set*) (>= (seconds-since *timer-set*) 1)) *timer-set*)
    (ask :attempt is-running)
    (setq *timer-set* (and is-running (get-internal-real-time)))))

(defun toolp (pspv)
  "Whether the goal is for a clause processor or BDDs, which may rightly take any time."
  (let ((settings (acl2::access acl2::prove-spec-var pspv :hint-settings)))
    (or (assoc :clause-processor settings) (assoc :bdd settings))))

(defun time-step (original args)
  (cond ((not (and *timing* *watching*)) (apply original args))
        ((not (member (first args) '(acl2::simplify-clause acl2::preprocess-clause)))
         (when (ignore-errors (toolp (fifth args))) (set-timer nil))
         (apply original args))
        (t (set-timer t)
           (let* ((start (get-internal-real-time))
                  (ours (+ (acl2::get-internal-time)
                           (* *stall-seconds* internal-time-units-per-second)))
                  (acl2::*acl2-time-limit-boundp* t)
                  (acl2::*acl2-time-limit* (min ours (or acl2::*acl2-time-limit* ours))))
             (unwind-protect (apply original args)
               (setq *stalled* (>= (seconds-since start) *stall-seconds*)))))))

(defun call-until-stalled (original args)
  (setq *stalled* nil)
  (unwind-protect (let ((*timing* *stall-seconds*)) (apply original args))
    (set-timer nil)))

(defun watch-stalls (seconds)
  (setq *stall-seconds* seconds)
  (unless (shiftf *follows-steps* t)
    (wrap 'acl2::waterfall-step 'time-step)))
