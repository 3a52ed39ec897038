; Runs the commands that a certificate says came before its book. Each is read only when those
; before it have run, since they define its packages. The sixth element of a defpkg marks one that
; ACL2 recorded on behalf of a locally included book.
(defun acl2::acl2ml-run-portcullis (channel started state)
  (declare (xargs :mode :program :stobjs state))
  (mv-let (eof command state)
    (read-object channel state)
    (cond ((or eof (eq command :end-portcullis-cmds))
           (pprogn (close-input-channel channel state)
                   (mv eof nil state)))
          ((or (not started)
               (and (consp command) (eq (car command) 'defpkg) (nth 5 command)))
           (acl2ml-run-portcullis channel (or started (eq command :begin-portcullis-cmds)) state))
          (t (er-let* ((result (trans-eval command 'portcullis state t)))
               (if (cadr result)
                   (mv t nil state)
                 (acl2ml-run-portcullis channel t state)))))))
