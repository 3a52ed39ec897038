; Wrapping ACL2's functions.  A book with a trust tag may define one of them anew, trace it or undo
; either, so a wrapper goes round whichever definition is the present one.

(in-package "ACL2ML-RAW")

(defstruct wrapping name
  ;; Outermost first.
  wrappers
  ;; Each function that we have put in its place, with the definition under it.
  covers)

(defvar *wrappings* nil)

(defun define (name function)
  (handler-bind ((warning #'muffle-warning))
    (#+sbcl sb-ext:without-package-locks #-sbcl progn
     (let (#+ccl (ccl:*warn-if-redefine-kernel* nil))
       (setf (symbol-function name) function)))))

(defun definition (name)
  (and (fboundp name) (symbol-function name)))

(defun call-through (wrappers own args)
  (cond ((null wrappers) (apply own args))
        ((null (cdr wrappers)) (funcall (car wrappers) own args))
        (t (funcall (car wrappers)
                    (lambda (&rest args) (call-through (cdr wrappers) own args))
                    args))))

(defun cover (wrapping)
  (let* ((name (wrapping-name wrapping)) (own (definition name)) (cover nil))
    (when (and own (not (assoc own (wrapping-covers wrapping))))
      ;; Whoever replaces a cover may still call it, from under the next one.
      (setq cover (lambda (&rest args)
                    (call-through (and (eq (definition name) cover)
                                       (member wrapping *wrappings*)
                                       (wrapping-wrappers wrapping))
                                  own args)))
      (push (cons cover own) (wrapping-covers wrapping))
      (define name cover))))

(defun keep-wrapped ()
  (mapc #'cover *wrappings*))

(defun wrap (name wrapper)
  "Makes NAME, now or once it is defined, call WRAPPER on its definition and its list of arguments."
  (let ((wrapping (or (find name *wrappings* :key #'wrapping-name)
                      (car (push (make-wrapping :name name) *wrappings*)))))
    (push wrapper (wrapping-wrappers wrapping))
    (cover wrapping)))

(defun unwrap-all ()
  (dolist (wrapping (shiftf *wrappings* nil))
    (let* ((name (wrapping-name wrapping))
           (own (cdr (assoc (definition name) (wrapping-covers wrapping)))))
      (when own (define name own)))))

;;; Functions that differ between releases

(defun argument (function formal args)
  "The one of ARGS that FUNCTION calls FORMAL, as the number of formals differs between versions."
  (loop for name in (property function 'acl2::formals)
        for arg in args
        when (string= name formal) return arg))

(defun unexpected-internal (internals)
  "INTERNALS are functions of ACL2, each with our wrapper, if any, and its first formals."
  (loop for (name nil . formals) in internals
        for function = (find-symbol (symbol-name name) "ACL2")
        for actual = (and function (property function 'acl2::formals))
        unless (and (fboundp function)
                    (>= (length actual) (max 1 (length formals)))
                    (every #'string= formals actual))
          return (symbol-name name)))

(defun wrap-internals (internals)
  (loop for (name wrapper) in internals
        when wrapper do (wrap (find-symbol (symbol-name name) "ACL2") wrapper)))
