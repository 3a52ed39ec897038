; Including this book starts the acl2ml co-pilot, unless it is running already:
;
;   (include-book "acl2ml" :ttags (:acl2ml))
;
; The book needs a trust tag, and the tag spreads to every book that includes
; this one, even locally.  So include it at the prompt, not in your books; or
; load customization.lsp, which leaves your certificates as they are.

(in-package "ACL2")

(defttag :acl2ml)

; Checking the expansion makes this run on each inclusion, and only in the ACL2
; loop, where the connected book directory is this book's.
(make-event
 (er-progn (progn! (set-raw-mode t)
                   (load (concatenate 'string (cbd) "start.lsp")))
           (value '(value-triple :invisible)))
 :check-expansion t)
