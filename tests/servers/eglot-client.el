;;; eglot-client.el --- Repair book.lisp as a user of Eglot does  -*- lexical-binding: t -*-

(require 'eglot)

(add-to-list 'eglot-server-programs `(lisp-mode ,(getenv "ACL2ML") "lsp" "--budget" "200"))
(setq eglot-sync-connect t eglot-connect-timeout 300 make-backup-files nil)

(defvar summary nil "What the server said at the end of the last check.")

(cl-defmethod eglot-handle-notification :after
  (_server (_method (eql window/showMessage)) &key message &allow-other-keys)
  (when (string-match "book.lisp: \\(.*\\)" message)
    (setq summary (match-string 1 message))))

(cl-defmethod eglot-handle-notification :after
  (_server (_method (eql $/progress)) &key value &allow-other-keys)
  (when (equal (plist-get value :kind) "end")
    (setq summary (plist-get value :message))))

(defun expect (wanted found)
  (unless (equal wanted found) (error "Expected %S, and found %S" wanted found)))

(defun save-and-wait ()
  "Save the buffer, and return its diagnostics once the check has ended."
  (setq summary nil)
  (set-buffer-modified-p t)
  (save-buffer)
  (flymake-start)
  (while (not summary) (accept-process-output nil 0.1))
  (flymake-diagnostics))

(find-file "book.lisp")
(apply #'eglot (eglot--guess-contact))

(let ((diagnostics (save-and-wait)))
  (expect "1 with a repair" summary)
  (expect 1 (length diagnostics))
  (goto-char (flymake-diagnostic-beg (car diagnostics)))
  (expect t (looking-at-p "(defthm len-of-flip"))
  (expect (scan-sexps (point) 1) (flymake-diagnostic-end (car diagnostics))))

(eglot--read-execute-code-action
 (eglot-code-actions (point) (point) "quickfix") (eglot-current-server) "quickfix")

(expect nil (save-and-wait))
(expect "passes" summary)
