; An ACL2 that acl2ml drives: its top-level loop takes commands from the channel.

(in-package "ACL2ML-RAW")

(defvar *top-level* nil "The value of *LD-LEVEL* in the loop that is driven.")
(defvar *command-state* nil "For the command under way: :RUNNING, :PASSED, :FAILED or :ENDED.")
(defvar *last-result* nil "The reply that is due, if no command is under way.")
(defvar *reported-failure* nil "The theorem whose failure ended the command under way.")
(defvar *manner* :real "Of the next text: :REAL, :TRIAL or :OUTLINE.")
(defvar *commands-passed* 0 "How many commands of the text under way have passed.")

(defun bound-attempts (milliseconds stall-seconds)
  (watch-stalls (and (not milliseconds) stall-seconds))
  (setq *attempt-seconds* (and milliseconds (/ milliseconds 1000))))

(defun boundedp (attempt)
  "Whether a limit of ours may have broken ATTEMPT off."
  (and attempt (or *attempt-seconds* (car (last (attempt-setting attempt))))))

(defun command-outcome ()
  (let ((failure (or (shiftf *reported-failure* nil) (and (boundedp *failure*) *failure*)))
        (state (shiftf *command-state* nil)))
    (cond (*wanted* (list :wants (effect-text *wanted*)))
          ((member state '(:passed :ended)) (note-survivors) (list state))
          ((and failure (not (rejection-outranks-p failure))
                (or (boundedp failure) (not (attempt-interrupted failure))))
           (list :theorem-failed (failure-record failure) *commands-passed* (current-command)
                 (ignore-errors (culprit failure (current-command)))))
          (t (list :failed nil *commands-passed* (current-command) nil
                   (and *rejection* (ignore-errors (rejection-record (current-command)))))))))

(defun text-channel (text)
  (setf (get 'text-channel acl2::*open-input-channel-type-key*) :object
        (get 'text-channel acl2::*open-input-channel-key*) (make-string-input-stream text))
  'text-channel)

(defun run-commands (source read-eval-print args)
  "Runs the commands in SOURCE, a channel or a list, up to the first that does not pass."
  (setf (global standard-oi) source *commands-passed* 0 *withheld* nil *wanted* nil)
  (unless (eq *manner* :real) (seal :text))
  (catch 'script-exit
    (loop (setq *command-state* :running)
          (acl2::acl2-unwind acl2::*ld-level* t)
          (setf (global ld-prompt) nil (global ld-error-action) :continue)
          (multiple-value-bind (signal value) (apply read-eval-print args)
            (cond ((eq signal :return)
                   (return (setq *command-state* (if (eq value :eof) :passed :ended))))
                  ((not (eq *command-state* :passed))
                   (return))
                  (t (incf *commands-passed*)))))))

(defvar *marks* (make-hash-table))

(defun mark (number waivers manner)
  "Comes before each text of a session."
  (setf (gethash number *marks*) (list (world) *waived* (save-state number)))
  (setq *waivers* waivers
        *waived* (or *waived* (and waivers t))
        *manner* manner
        *outlining* (eq manner :outline)
        *untraced* *outlining*
        *facts* (and (eq manner :real) :off))
  nil)

(defun rewind (number)
  "Undoes all that was done since the MARK with this number."
  (destructuring-bind (world waived globals) (gethash number *marks*)
    (unless (eq world (world)) (acl2::set-w! world acl2::*the-live-state*))
    (restore-state globals)
    (setq *waived* waived)
    nil))

(defun enter-culprit ()
  (acl2::set-w! (or *before-culprit* (error "No event has failed.")) acl2::*the-live-state*)
  nil)

(defun has-skipped-proofs ()
  (let ((seen (acl2::global-val 'acl2::skip-proofs-seen (world))))
    (and seen (not (eq (car seen) :include-book)))))

(defun drive (original args)
  "Stands for LD-READ-EVAL-PRINT.  After a raw Lisp error ACL2 calls it afresh."
  (setq *top-level* (or *top-level* acl2::*ld-level*))
  (unless (and *watching* (eql acl2::*ld-level* *top-level*))
    (return-from drive (apply original args)))
  (loop
   (unseal)
   (let ((request (ask :done (if *command-state* (command-outcome) *last-result*))))
     (setq *failure* nil *last-result* nil)
     (ecase (car request)
       (:text (run-commands (text-channel (second request)) original args))
       (:forms (run-commands (cdr request) original args))
       (:snapshot (or (take-snapshot) (ask :replay (replay-script))))
       (:call (setq *last-result* (let ((*sealed* (or *sealed* :call)))
                                    (request-outcome (cdr request)))))
       ((:serve nil) (reset-for-trials)
                     (when request (serve))
                     (acl2::exit-lisp 0))))))

(defun note-driven-error (original args)
  (when *watching*
    (setq *reported-failure* (shiftf *failure* nil)))
  (apply original args))

(defun note-driven-result (original args)
  (when *watching*
    (let* ((result (cdr (first args)))
           (value (and (equal (car (first args)) acl2::*error-triple-sig*) (second result))))
      ;; An LD that stopped at an error returns normally, with this value.
      (cond ((and (consp value) (eq (car value) :stop-ld)))
            ((unheeded-failure-p (first args)) (setq *reported-failure* (shiftf *failure* nil)))
            (t (setq *reported-failure* nil)
               (when (eql acl2::*ld-level* *top-level*)
                 (setq *command-state* :passed))))))
  (apply original args))

(defun end-script (original args)
  (cond ((and *watching* *command-state*)
         (setq *command-state* :ended)
         (throw 'script-exit nil))
        (t (apply original args))))

(defun refuse-dialogue (original args)
  "Nobody is at the terminal, and ACL2 would take the end of its input for a reason to leave."
  (when (and *watching* (eq *command-state* :running) (eq (first args) acl2::*standard-oi*))
    (format (terminal-stream) "~&This waits for an answer at the terminal, as VERIFY and a break of BRR do, ~
                               which is not possible here.~%")
    (acl2::abort!))
  (apply original args))

(defun start-driver ()
  (when (start-watching)
    #+gcl (setq si::*notify-gbc* nil)
    (setf (global ld-verbose) nil
          (global ld-post-eval-print) nil
          ;; So that one interrupt is enough.
          (global abort-soft) nil
          (global gag-mode) nil
          (global print-clause-ids) nil
          (global inhibit-output-lst) (remove 'error acl2::*valid-output-names*))
    (follow-events)
    (follow-rejections)
    (follow-proofs)
    (follow-state)
    (allow-waivers)
    (wrap 'acl2::install-event 'note-facts)
    (wrap 'acl2::ld-read-eval-print 'drive)
    (wrap 'acl2::ld-return-error 'note-driven-error)
    (wrap 'acl2::ld-print-results 'note-driven-result)
    (wrap 'acl2::read-object 'refuse-dialogue)
    (wrap 'acl2::good-bye-fn 'end-script)))

(defun become-driver ()
  "Makes this fork of a user's ACL2 one that is driven.  Never returns."
  (unwrap-all)
  (setq *failure* nil)
  (start-driver)
  (loop while *watching*
        do (setq *top-level* nil)
           (catch 'acl2::local-top-level
             (acl2::ld-fn '((acl2::standard-oi (acl2::value nil))) acl2::*the-live-state* nil)))
  (exit-with-children))
