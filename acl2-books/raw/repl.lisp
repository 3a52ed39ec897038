; The co-pilot in a user's session: advice when a command fails, and the :ml commands.

(in-package "ACL2ML-RAW")

(defstruct mishap attempt command culprit world file functions)

(defvar *advised* nil "The mishap that acl2ml was last told of.")
(defvar *interrupted* nil "One that the user broke off, for :ml to take up.")
(defvar *report-prompts* t "Whether acl2ml wants to hear of each top-level prompt.")

(defun consult (&rest question)
  "Asks, and prints what acl2ml replies.  Returns the events that it wants admitted, if any, and
whether it had anything to say."
  (let ((reply (apply #'ask question)))
    (loop while (eq (car reply) :call)
          do (setq reply (ask :result (request-outcome (cdr reply)))))
    (when reply
      (destructuring-bind (text events report-prompts) reply
        (setq *report-prompts* report-prompts)
        (write-string text (terminal-stream))
        (flush-terminal)
        (values events (plusp (length text)))))))

(defun users-command-p ()
  (and *watching* (not acl2::*wormholep*) (eql (global make-event-debug-depth) 0)))

(defun at-terminal-p ()
  (eq (global standard-oi) acl2::*standard-oi*))

(defun file-being-loaded ()
  (and (not (at-terminal-p))
       (ignore-errors
        (namestring (truename (get (global standard-oi) acl2::*open-input-channel-key*))))))

(defun functions-at-stake (attempt)
  "Those of the world that ATTEMPT's event or goal names, each with its definition."
  (let ((found nil))
    (labels ((walk (form)
               (loop while (consp form) do (walk (pop form)))
               (when (and (symbolp form) (not (assoc form found))
                          (acl2::function-symbolp form (world))
                          (not (property form 'acl2::predefined)))
                 (push (cons form (function-identity form)) found))))
      (walk (remove-if #'unwieldyp (list (attempt-event attempt) (attempt-goal attempt)))))
    found))

(defun function-identity (name)
  (loop for key in '(acl2::formals acl2::unnormalized-body acl2::constrainedp)
        collect (property name key)))

(defun mishap-of (attempt &optional (command (current-command)))
  "ATTEMPT, with the command that it has made fail.  That command is undone by now."
  (make-mishap :attempt attempt :command command :world (world)
               :culprit (ignore-errors (culprit attempt command))
               :functions (ignore-errors (functions-at-stake attempt))
               :file (or (attempt-book attempt) (file-being-loaded))))

(defun admitted-since-p (name world)
  (loop for key in '(acl2::theorem acl2::symbol-class)
        thereis (and (property name key)
                     (not (equal (property name key) (acl2::getpropc name key nil world))))))

(defun undonep (mishap)
  (loop for (name . identity) in (mishap-functions mishap)
        thereis (not (equal identity (function-identity name)))))

(defun standing ()
  "How the present world relates to the failure that acl2ml was last told of."
  (let ((attempt (and *advised* (mishap-attempt *advised*))))
    (cond ((null attempt) nil)
          ((eq (attempt-world attempt) (world)) :same)
          ((eq (mishap-world *advised*) (world)) :before-command)
          ((undonep *advised*) :undone)
          ((admitted-since-p (attempt-name attempt) (mishap-world *advised*)) :proved)
          (t :changed))))

(defun report (occasion mishap)
  (setq *advised* mishap *interrupted* nil)
  (let ((attempt (mishap-attempt mishap)))
    (consult occasion (standing) (failure-record attempt) (mishap-file mishap)
             ;; What fails in a book is not written in the command.
             (and (not (attempt-book attempt)) (mishap-command mishap))
             (mishap-culprit mishap))))

(defun fork-driver (paths)
  "Forks an ACL2 to be driven, in the world before the command that failed.  Returns its id."
  (fork-server (first paths) (second paths)
               (lambda ()
                 (acl2::set-w! (mishap-world *advised*) acl2::*the-live-state*)
                 (let ((attempt (mishap-attempt *advised*)))
                   (when (attempt-book attempt)
                     (setf (global current-package) (attempt-package attempt)
                           (global connected-book-directory) (attempt-directory attempt))))
                 (become-driver))))

(defun driver-script ()
  "What stands in for FORK-DRIVER where Lisp cannot fork."
  (and (eq (mishap-world *advised*) (world)) (replay-script)))

(defun report-rejection (rejection)
  "If acl2ml has nothing to say, the last failure stays the one that :ml is about."
  (let* ((attempt (rejection-attempt rejection)) (advised *advised*)
         ;; In a book, its own event stands for the command.
         (event (and (attempt-book attempt)
                     (find-if #'car (rejection-events rejection) :from-end t)))
         (command (if (attempt-book attempt) (car event) (current-command))))
    (when (and (consp command) (not (unwieldyp command)))
      (setq *advised* (make-mishap :attempt attempt :command command
                                   :world (if event (cdr event) (world))
                                   :file (or (attempt-book attempt) (file-being-loaded))))
      (if (nth-value 1 (consult :rejected (standing) (package-record (attempt-package attempt))
                                (mishap-file *advised*) command))
          (setq *interrupted* nil)
        (setq *advised* advised)))))

(defun report-failed-command ()
  (when (and (users-command-p) (ignore-errors (rejection-outranks-p *failure*)))
    (forget-failure)
    (report-rejection (shiftf *rejection* nil)))
  (when (and *failure* (users-command-p))
    (let ((mishap (mishap-of (shiftf *failure* nil))))
      (if (attempt-interrupted (mishap-attempt mishap))
          (setq *interrupted* mishap)
        (report :failed mishap)))))

(defun around-error (original args)
  (report-failed-command)
  (apply original args))

(defun around-results (original args)
  (multiple-value-prog1 (apply original args)
    (when (unheeded-failure-p (first args)) (report-failed-command))))

(defun around-prompt (original args)
  (when (users-command-p)
    ;; Still set only if raw Lisp aborted the command.
    (when (and *failure* (attempt-cut-short *failure*))
      (setq *interrupted* (mishap-of *failure*)))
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
  (apply original args))

(defun as-one-command (events)
  (let ((last (car (last events))))
    ;; These take events, but are none.
    (if (member (car last) '(acl2::time$ acl2::er-progn acl2::er-let* acl2::state-global-let*))
        `(acl2::er-progn ,@events)
      `(progn ,@events))))

(defparameter *commands*
  '((:ml . 0) (:ml-accept . 0) (:ml-accept-changed . 0) (:ml-why . :optional) (:ml-similar . 1)
    (:ml-find . 1) (:ml-clusters . 0) (:ml-set . 2) (:ml-help . 0))
  "Each keyword command with the number of its arguments.")

(defun run-command (key arguments)
  (when (and *interrupted* (undonep *interrupted*))
    (setq *advised* (shiftf *interrupted* nil)))
  (if (and (eq key :ml) *interrupted*)
      (report :resume *interrupted*)
    (consult :command (standing) key arguments)))

(defun name-follows-p ()
  "Whether a name has been typed after the keyword just read.  This never waits."
  (let ((stream (and (symbolp (global standard-oi))
                     (get (global standard-oi) acl2::*open-input-channel-key*))))
    (loop while (and (streamp stream) (listen stream))
          do (let ((next (peek-char nil stream nil nil)))
               (if (member next '(#\Space #\Tab))
                   (read-char stream)
                 (return (and next (graphic-char-p next) (not (find next "():;'\"#")))))))))

(defun argument-count (command)
  (if (eq (cdr command) :optional) (if (ignore-errors (name-follows-p)) 1 0) (cdr command)))

(defun around-keyword-command (original args)
  (destructuring-bind (key state) args
    (let ((command (and *watching*
                        (not (assoc key (acl2::ld-keyword-aliases state)))
                        (assoc key *commands*))))
      (if (not command)
          (apply original args)
        (multiple-value-bind (erp quoted) (acl2::ld-read-keyword-command1 (argument-count command) state)
          (if erp
              (values t nil nil state)
            (let* ((arguments (mapcar #'second quoted))
                   (events (run-command key arguments)))
              (values nil
                      (cons key arguments)
                      (if events (as-one-command events) '(acl2::value :invisible))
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
    (follow-events)
    (follow-rejections)
    (follow-proofs)
    (wrap 'acl2::ld-return-error 'around-error)
    (wrap 'acl2::ld-print-results 'around-results)
    (wrap 'acl2::ld-print-prompt 'around-prompt)
    (wrap 'acl2::ld-read-command 'around-read-command)
    (wrap 'acl2::pc-single-step 'around-builder-step)
    (wrap 'acl2::ld-read-keyword-command 'around-keyword-command)))
