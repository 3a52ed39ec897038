; What a driven ACL2's texts read and change besides the world, so that a server knows when going on
; is as good as starting afresh.

(in-package "ACL2ML-RAW")

;;; The files that the session rests on.

(defvar *files-read* (make-hash-table :test #'equal))

(defun note-file (name)
  "Which folder a relative name starts from depends on ACL2's version, so both count."
  (when (and (stringp name) (plusp (length name)))
    (setf (gethash name *files-read*) t)
    (unless (eql (char name 0) #\/)
      (setf (gethash (concatenate 'string (global connected-book-directory) name) *files-read*) t)))
  name)

(defun note-file-argument (original args)
  (note-file (first args))
  (apply original args))

(defun note-file-result (original args)
  (note-file (apply original args)))

(defun files-read ()
  "Each file that ACL2 has read or looked for since the last call."
  (prog1 (loop for name being the hash-keys of *files-read* collect name)
    (clrhash *files-read*)))

;;; What a text changes besides the world.

(defparameter *unsaved-globals*
  '("CURRENT-ACL2-WORLD" "GLOBAL-ENABLED-STRUCTURE" "ACL2-WORLD-ALIST" "STANDARD-OI"
    "IPRINT-AR" "IPRINT-FAL" "TRACE-SPECS")
  "These stand for something outside themselves, so an old value would be wrong.")

(defun state-globals ()
  "Each with its value."
  (let ((globals nil))
    (dolist (package (list-all-packages) globals)
      (when (eql (search "ACL2_GLOBAL_" (package-name package)) 0)
        (do-symbols (symbol package)
          (when (boundp symbol) (push (cons symbol (symbol-value symbol)) globals)))))))

(defvar *text-number* 0 "Of the session's text that is under way.")
(defvar *lasting-changes* nil
  "What no undo takes back: each a text's number, with the stobj if it only changed one.")

(defun save-state (number)
  (setq *text-number* number)
  (state-globals))

(defun restore-state (saved)
  (flet ((stays (symbol)
           (or (member (symbol-name symbol) *unsaved-globals* :test #'string=)
               (eql (search "ACL2ML-" (symbol-name symbol)) 0))))
    (loop for (symbol) in (state-globals)
          unless (or (assoc symbol saved :test #'eq) (stays symbol)) do (makunbound symbol))
    (loop for (symbol . value) in saved
          unless (or (and (boundp symbol) (eq (symbol-value symbol) value)) (stays symbol))
            do (set symbol value))))

(defun note-lasting-change (&optional stobj)
  (pushnew (cons *text-number* stobj) *lasting-changes* :test #'equal))

(defun note-setenv (original args)
  (note-lasting-change)
  (apply original args))

(defun note-raw-change (original args)
  "A book does the same whenever it is included, so only the text's own count."
  (unless (property 'acl2::include-book-path 'acl2::global-value)
    (note-lasting-change))
  (apply original args))

(defun note-stobj-changes (original args)
  (flet ((writes-global-stobj (name)
           (or (eq name 'acl2::write-user-stobj-alist) (cdr (property name 'acl2::global-stobjs)))))
    ;; The term comes first, and the stobjs that it returns fifth from the end.
    (dolist (stobj (first (last args 5)))
      (cond ((eq stobj 'acl2::state)
             (when (some #'writes-global-stobj (acl2::all-fnnames1 nil (first args) nil))
               (note-lasting-change)))
            ((assoc stobj acl2::*user-stobj-alist*)
             (note-lasting-change stobj)))))
  (apply original args))

(defun undone-in-full (number)
  "Whether nothing is left of the texts from this number on, which have been undone."
  (flet ((undone (change) (>= (car change) number))
         (gone (change) (and (cdr change) (not (property (cdr change) 'acl2::stobj)))))
    (prog1 (every #'gone (remove-if-not #'undone *lasting-changes*))
      (setq *lasting-changes* (remove-if #'undone *lasting-changes*)))))

(defun follow-state ()
  (loop for (wrapper . names)
          in '((note-file-argument acl2::open-input-channel acl2::read-file-into-string2
                                   acl2::serialize-read-fn acl2::canonical-unix-pathname)
               ;; Raw Lisp is loaded by a name that comes from here.
               (note-file-result acl2::extend-pathname)
               (note-setenv acl2::setenv$)
               (note-raw-change acl2::defpkg-fn acl2::progn!-fn acl2::acl2-raw-eval)
               (note-stobj-changes acl2::ev-for-trans-eval))
        do (dolist (name (remove-if-not #'fboundp names))
             (wrap name wrapper))))
