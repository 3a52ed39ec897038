; Keeps what we try from having effects.  A sealed process runs no command and writes no file.  An
; effect that the user's own run has had is not repeated, and gives the result that it gave then.

(in-package "ACL2ML-RAW")

(defvar *sealed* nil "NIL, or for how long: :CALL, :TEXT until UNSEAL, or :FOREVER.")
(defvar *permitted* nil "Whether effects are ours or Lisp's own, or part of one that is under way.")
(defvar *results* (make-hash-table :test 'equal) "Each effect that was had, with its values.")
(defvar *withheld* nil "The effects, each (verb . words), that a sealed run is the first to reach.")
(defvar *wanted* nil "The one without which that run could not go on.")
(defvar *hidden-channels* nil "Each channel to a file that is open outside the seal, with its plist.")
(defvar *hidden-trace-output* nil)

(defun seal (duration)
  (unless *sealed*
    (flet ((hide (package key stream)
             (do-symbols (channel package)
               (when (typep (get channel key) 'file-stream)
                 (push (cons channel (copy-list (symbol-plist channel))) *hidden-channels*)
                 (setf (get channel key) stream)))))
      (hide "ACL2-OUTPUT-CHANNEL" acl2::*open-output-channel-key* (make-broadcast-stream))
      ;; What was read from a file would be lost to the user's next read.
      (hide "ACL2-INPUT-CHANNEL" acl2::*open-input-channel-key*
            (let ((closed (make-string-input-stream ""))) (close closed) closed)))
    (setq *hidden-trace-output* (shiftf *trace-output* (make-broadcast-stream))))
  (unless (eq *sealed* :forever) (setq *sealed* duration)))

(defun unseal ()
  (when (eq *sealed* :text)
    (loop for (channel . plist) in (shiftf *hidden-channels* nil)
          do (setf (symbol-plist channel) plist))
    (setq *trace-output* *hidden-trace-output* *sealed* nil)))

(defun effect-text (effect)
  (format nil "~{~a~^ ~}" effect))

(defun withheld-effects ()
  (mapcar #'effect-text (reverse *withheld*)))

(defun want (effect)
  "The user's code may catch the error, so it is *WANTED* that tells."
  (setq *wanted* (or *wanted* effect))
  (error "A trial may not ~a." (effect-text effect)))

(defun want-any (test)
  "Gives up if what is about to be looked at may depend on a withheld effect."
  (let ((effect (and *sealed* (not *permitted*) (find-if test *withheld*))))
    (when effect (want effect))))

(defun commandp (effect)
  (equal (car effect) "run"))

(defun affect (verb words original args &optional (stand-in nil has-stand-in))
  "Has the effect, or else returns its earlier values or its STAND-IN."
  (let ((effect (cons verb (mapcar #'princ-to-string words))))
    (multiple-value-bind (results had) (gethash effect *results*)
      (cond (*permitted* (apply original args))
            ((not *sealed*)
             (setq results (let ((*permitted* t)) (multiple-value-list (apply original args))))
             (when (> (hash-table-count *results*) 1000) (clrhash *results*))
             (setf (gethash effect *results*) (remove-if #'streamp results))
             (values-list results))
            ((and had results) (values-list results))
            (t (unless had (pushnew effect *withheld* :test #'equal))
               (if has-stand-in stand-in (want effect)))))))

(defun command-words (args)
  (cons (first args) (and (listp (second args)) (second args))))

(defun around-command (original args)
  (affect "run" (command-words args) original args 0))

(defun around-command-with-output (original args)
  (affect "run" (command-words args) original args))

(defun around-command-status (original args)
  (multiple-value-prog1 (apply original args) (want-any #'commandp)))

(defun around-open (original args)
  (cond ((member (getf (rest args) :direction) '(:output :io))
         (affect "write" (list (first args)) original args (make-broadcast-stream)))
        (t (when *withheld*
             (want-any (lambda (effect)
                         (or (commandp effect)
                             (member (princ-to-string (first args)) (cdr effect) :test #'equal)))))
           (apply original args))))

(defun around-delete (original args)
  (affect "delete" args original args t))

(defun around-rename (original args)
  (affect "rename" args original args t))

(defun only-unsealed (original args)
  "For what no later step can miss: a folder for a file that is not written, or compiled code."
  (if (and *sealed* (not *permitted*)) (first args) (apply original args)))

(defun around-compile-file (original args)
  (affect "compile" (list (first args)) original args))

(defun around-certificate (original args)
  (when *sealed* (want '("write a certificate")))
  (apply original args))

(defun permitting (original args)
  (let ((*permitted* t)) (apply original args)))

(defun sendable-results ()
  "What a second ACL2 needs, to replay this one's events."
  (loop for effect being the hash-keys of *results* using (hash-value results)
        unless (acl2::bad-lisp-objectp results) collect (cons effect results)))

(defun restore-results (results)
  (loop for (effect . values) in results do (setf (gethash effect *results*) values)))

(defun watch-effects ()
  (wrap 'acl2::system-call 'around-command)
  (wrap 'acl2::system-call+ 'around-command-with-output)
  #+gcl (wrap 'si::system 'around-command-with-output)
  #+sbcl (wrap 'sb-ext:run-program 'around-command-with-output)
  (wrap 'acl2::sys-call* 'around-command-status)
  (wrap 'acl2::sys-call-status 'around-command-status)
  (wrap 'open 'around-open)
  (wrap 'delete-file 'around-delete)
  (wrap 'rename-file 'around-rename)
  ;; GCL compiles by way of temporary files and a C compiler.
  #+gcl (wrap 'compile 'permitting)
  (dolist (name '(ensure-directories-exist
                  acl2::compile-uncompiled-defuns acl2::compile-uncompiled-*1*-defuns))
    (wrap name 'only-unsealed))
  (wrap 'compile-file 'around-compile-file)
  (dolist (name '(acl2::make-certificate-files acl2::write-acl2x-file
                  acl2::certify-book-finish-convert acl2::certify-book-finish-complete))
    (wrap name 'around-certificate)))
