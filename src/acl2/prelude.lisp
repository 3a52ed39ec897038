; Runs the commands that CERTIFICATE, in FOLDER, says came before its book. Each is read only when
; those before it have run, since they define its packages. A function for that would end up in the
; next certificate, so the loop is a command that has LD run it again. The sixth element of a defpkg
; marks one that ACL2 recorded on behalf of a locally included book.
(mv-let (channel state)
  (open-input-channel certificate :object state)
  (er-progn
   (assign acl2ml-channel channel)
   (assign acl2ml-started nil)
   (assign acl2ml-next
           '(mv-let (eof command state)
              (read-object (@ acl2ml-channel) state)
              (cond ((or eof (eq command :end-portcullis-cmds)) (value nil))
                    ((or (not (@ acl2ml-started))
                         (and (consp command) (eq (car command) 'defpkg) (nth 5 command)))
                     (er-progn (assign acl2ml-started
                                       (or (@ acl2ml-started) (eq command :begin-portcullis-cmds)))
                               (ld (list (@ acl2ml-next)) :ld-error-action :error)))
                    (t (ld (list command (@ acl2ml-next)) :ld-error-action :error)))))
   (mv-let (erp value state)
     (if channel
         (ld (list (list 'set-cbd folder) (@ acl2ml-next)) :ld-prompt nil :ld-error-action :error)
       (er soft 'acl2ml "Cannot read ~s0." certificate))
     (pprogn (if channel (close-input-channel channel state) state)
             (mv erp value state)))))
