; Tells a book's exported theorems from its local ones while LD loads it, whatever macros made them.

(in-package "ACL2ML-RAW")

(defvar *exported-theorems* nil)

(defun note-if-exported (original args)
  (unless (global in-local-flg) (push (first args) *exported-theorems*))
  (apply original args))

(defun start-noting-exports ()
  (wrap 'acl2::defthm-fn 'note-if-exported)
  (wrap 'acl2::defaxiom-fn 'note-if-exported)
  nil)

(defun exported-theorems ()
  *exported-theorems*)
