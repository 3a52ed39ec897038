; Starts the acl2ml co-pilot and leaves nothing in the world, so certificates
; are the same as without it.  Set ACL2_CUSTOMIZATION to this file's path, or
; load it from your own ~/acl2-customization.lsp with LD.

(in-package "ACL2")

(with-output :off :all
  (make-event
   (er-progn (defttag :acl2ml)
             (trans-eval '(progn! (set-raw-mode t)
                                  (load (concatenate 'string (cbd) "start.lsp")))
                         'acl2ml state t)
             (value '(deflabel acl2ml-started)))))

; The trust tag went with the expansion.  Now the command goes, beyond :oops.
(with-output :off :all (u))
(reset-kill-ring t state)
