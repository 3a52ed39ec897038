; The co-pilot in a user's session: advice when a command fails, and the :ml commands.

(in-package "ACL2ML-RAW")

(defvar *command* nil "The last command that LD read.")
(defvar *advised* nil "The attempt that acl2ml was last told of.")
(defvar *interrupted* nil "An attempt that the user broke off, for :ml to take up.")
(defvar *report-prompts* t "Whether acl2ml wants to hear of each top-level prompt.")

(defun consult (&rest question)
  "Asks, and prints what acl2ml replies.  Returns the events that it wants admitted, if any."
  (let ((reply (apply #'ask question)))
    (loop while (eq (car reply) :call)
          do (setq reply (ask :result (ignore-errors (apply-request (cdr reply))))))
    (when reply
      (destructuring-bind (text events report-prompts) reply
        (setq *report-prompts* report-prompts)
        (write-string text (terminal-stream))
        (flush-terminal)
        events))))

(defun users-command-p ()
  (and *watching* (not acl2::*wormholep*) (eql (global make-event-debug-depth) 0)))

(defun standing ()
  "How the present world relates to the failure that acl2ml was last told of."
  (cond ((null *advised*) nil)
        ((eq (attempt-world *advised*) (world)) :same)
        ((property (attempt-name *advised*) 'acl2::theorem) :proved)
        (t :changed)))

(defun report (occasion attempt)
  (setq *advised* attempt *interrupted* nil)
  (consult occasion (standing) (failure-record attempt) (attempt-book attempt)))

(defun around-error (original args)
  (when (and *failure* (users-command-p))
    (let ((attempt (shiftf *failure* nil)))
      ;; ACL2 runs a defthmd as a defthm, but :ml-accept must disable it too.
      (when (and (consp *command*) (eq (car *command*) 'acl2::defthmd))
        (setf (attempt-disabled attempt) t))
      (if (attempt-interrupted attempt)
          (setq *interrupted* attempt)
        (report :failed attempt))))
  (apply original args))

(defun at-terminal-p ()
  (eq (global standard-oi) acl2::*standard-oi*))

(defun around-prompt (original args)
  (when (users-command-p)
    ;; Still set only if raw Lisp aborted the command.
    (when (and *failure* (attempt-cut-short *failure*))
      (setq *interrupted* *failure*))
    (forget-failure)
    (when *children* (reap-children))
    (when (and *report-prompts* (at-terminal-p))
      (consult :before-prompt (standing))))
  (apply original args))

(defun input-pending-p ()
  "Whether a command has come in already.  Skips what is left of the last one's line."
  (let ((stream (get acl2::*standard-oi* acl2::*open-input-channel-key*)))
    (loop while (listen stream)
          do (case (peek-char nil stream nil nil)
               ((#\Space #\Tab #\Newline) (read-char stream))
               (#\; (loop until (eql (read-char stream nil #\Newline) #\Newline)))
               (t (return t))))))

(defun around-read-command (original args)
  (when (and *report-prompts* (users-command-p) (at-terminal-p))
    (consult :reading (standing) (input-pending-p)))
  (multiple-value-bind (eofp erp keyword form state) (apply original args)
    (setq *command* form)
    (values eofp erp keyword form state)))

(defun accepting (events)
  "The one command that admits EVENTS, the theorem last, as the failed command would have."
  (let* ((theorem (car (last events)))
         (command `(progn ,@(butlast events)
                          ,(if (attempt-disabled *advised*)
                               (cons 'acl2::defthmd (cdr theorem))
                             theorem))))
    (if (attempt-local *advised*) (list 'acl2::local command) command)))

(defparameter *commands*
  '((:ml . 0) (:ml-accept . 0) (:ml-accept-changed . 0) (:ml-why . 0) (:ml-similar . 1)
    (:ml-clusters . 0) (:ml-set . 2) (:ml-help . 0))
  "Each keyword command with the number of its arguments.")

(defun run-command (key arguments)
  (let ((attempt (and (eq key :ml) *interrupted*)))
    (if attempt
        (report :resume attempt)
      (consult :command (standing) key arguments))))

(defun around-keyword-command (original args)
  (destructuring-bind (key state) args
    (let ((command (and *watching*
                        (not (assoc key (acl2::ld-keyword-aliases state)))
                        (assoc key *commands*))))
      (if (not command)
          (apply original args)
        (multiple-value-bind (erp quoted) (acl2::ld-read-keyword-command1 (cdr command) state)
          (if erp
              (values t nil nil state)
            (let* ((arguments (mapcar #'second quoted))
                   (events (run-command key arguments)))
              (values nil
                      (cons key arguments)
                      (if events (accepting events) '(acl2::value :invisible))
                      state))))))))

(defun completions (prefix)
  "The names of events and keyword commands that start with PREFIX, which may name a package."
  (let* ((start (1+ (or (position #\: prefix :from-end t) -1)))
         (qualifier (subseq prefix 0 start))
         (stem (subseq prefix start))
         (package (find-package (if (> start 1)
                                    (string-right-trim ":" qualifier)
                                  (global current-package))))
         (names nil))
    (flet ((offer (symbol)
             (let ((name (symbol-name symbol)))
               (when (and (>= (length name) (length stem)) (string= stem name :end2 (length stem)))
                 (push (concatenate 'string qualifier name) names)))))
      (when (eql start 1)
        (dolist (command *commands*) (offer (car command))))
      (when package
        (do-symbols (symbol package)
          (when (and (symbol-plist symbol) (property symbol 'acl2::absolute-event-number))
            (offer symbol)))))
    names))

(defun start-repl ()
  (setq *report-prompts* t *advised* nil *interrupted* nil)
  (when (start-watching)
    (wrap 'acl2::ld-return-error 'around-error)
    (wrap 'acl2::ld-print-prompt 'around-prompt)
    (wrap 'acl2::ld-read-command 'around-read-command)
    (wrap 'acl2::ld-read-keyword-command 'around-keyword-command)))
