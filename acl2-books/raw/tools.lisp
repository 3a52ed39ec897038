; What the tool server asks of a driven ACL2.

(in-package "ACL2ML-RAW")

(defvar *world-before-form* nil)

(defun before-form (transcript)
  "The next command is to print its value and what it is asked to; with TRANSCRIPT, its proofs too."
  (setq *world-before-form* (world))
  (setf (global ld-post-eval-print) :command-conventions
        (global inhibit-output-lst)
        (if transcript
            '(acl2::proof-tree)
          (set-difference acl2::*valid-output-names*
                          '(error warning acl2::warning! acl2::history acl2::comment))))
  nil)

(defun form-changed-world ()
  (not (eq (world) *world-before-form*)))

(defun conjecture ()
  (global acl2ml-conjecture))
