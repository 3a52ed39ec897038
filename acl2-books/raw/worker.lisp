; Forks.  A snapshot and a worker are the same thing: a process that applies this package's
; functions on request.  A snapshot is only ever asked to fork.

(in-package "ACL2ML-RAW")

(defvar *watching* nil "Whether this is the user's ACL2, with acl2ml listening.")

(defun outcome (thunk)
  "(:VALUE x) for THUNK's value x, or (:ERROR text)."
  (catch 'acl2::local-top-level
    (catch 'acl2::raw-ev-fncall
      (return-from outcome
        (handler-case (list :value (funcall thunk))
          (serious-condition (condition)
            (list :error (or (ignore-errors (let ((*print-level* 4) (*print-length* 8))
                                              (princ-to-string condition)))
                             "Lisp signalled an error.")))))))
  (list :error "ACL2 abandoned the call."))

(defun answer (thunk)
  "Encodes THUNK's outcome, which is an error too if its value cannot be sent."
  (let ((result (outcome (lambda () (encode (list :value (funcall thunk)))))))
    (when (eq (car result) :error) (encode result))))

(defun apply-request (request)
  (apply (or (find-symbol (car request) "ACL2ML-RAW")
             (error "The hook has no function ~a." (car request)))
         (cdr request)))

(defun request-outcome (request)
  (outcome (lambda () (apply-request request))))

(defun serve ()
  (loop for frame = (receive-frame)
        while frame
        do (answer (lambda ()
                     (let ((*withheld* nil) (*wanted* nil))
                       (prog1 (apply-request (decode frame))
                         (when *wanted* (want *wanted*))))))
           (send-encoded)))

(defun pass-state (original args)
  (declare (ignore original))
  (third args))

(defun reset-for-trials ()
  "Drops the limits, queries and redirections that the user's command had set up, and all effects."
  (seal :forever)
  ;; These only report on events.  It is from them that cgen starts testing.
  (dolist (observer '(acl2::initialize-event-user acl2::finalize-event-user))
    (wrap (acl2::*1*-symbol observer) 'pass-state))
  (setq *watching* nil
        acl2::*acl2-time-limit* nil)
  #+gcl (setq si::*notify-gbc* nil)
  (setf (global step-limit-record) nil
        (global last-step-limit) acl2::*default-step-limit*
        (global standard-co) acl2::*standard-co*
        (global proofs-co) acl2::*standard-co*
        (global trace-co) acl2::*standard-co*
        (global useless-runes) nil
        (global gstackp) nil
        (global debugger-enable) nil
        (global ld-redefinition-action) nil
        (global ld-skip-proofsp) nil
        (global ld-okp) t))

(defun close-streams (streams)
  (ignore-errors (close (car streams)))
  ;; If the reader has gone, GCL leaves CLOSE from its handler for SIGPIPE.  The stream would stay
  ;; open, and each attempt to exit would fail on it.
  #+gcl (libc "sighold" 13)
  (ignore-errors (close (cdr streams)))
  #+gcl (ignore-errors (libc "sigrelse" 13)))

(defun fork-server (in out &optional (prepare #'values))
  "Forks a process that serves the channel at the paths IN and OUT.  Returns its id, or NIL."
  (reap-children)
  (flush-terminal)
  (let ((pid -1) (inherited (unless (eq *sealed* :forever) (open-descriptors))))
    (unwind-protect
        (progn
          (uninterrupted
           ;; Opened before the fork, so that the channel ends exactly when the child does.
           (let ((streams (let ((*permitted* t))
                            (cons (open in) (open out :direction :output :if-exists :append)))))
             (setq pid (fork))
             (when (> pid 0) (push pid *children*))
             (when (eql pid 0)
               (setq *children* nil)
               (detach inherited)
               (rotatef *streams* streams))
             (close-streams streams)))
          (when (eql pid 0)
            (reset-for-trials)
            (funcall prepare)
            (serve)))
      (when (eql pid 0) (exit-with-children)))
    (and (> pid 0) pid)))
