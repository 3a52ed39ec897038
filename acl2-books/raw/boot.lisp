; The first thing that raw Lisp evaluates, with the two paths filled in.  It names this Lisp image,
; then evaluates what acl2ml sends, answering T, NIL or a string, and returns the first list that
; starts with a keyword.  It is never compiled, so it is one small form.
(cl:ignore-errors
 (cl:progv '(#+sbcl sb-ext:*evaluator-mode*) '(:interpret)
   (cl:eval
    '(cl:let ((acl2::in (cl:open @IN@))
              (acl2::out (cl:open @OUT@ :direction :output :if-exists :append))
              (cl:*package* (cl:or (cl:find-package "ACL2ML-RAW")
                                   (cl:make-package "ACL2ML-RAW" :use '("COMMON-LISP")))))
       (cl:set (cl:intern "*STREAMS*") (cl:cons acl2::in acl2::out))
       (cl:format acl2::out "~a ~a ~a ~a ~a~%"
                  (cl:lisp-implementation-type) (cl:lisp-implementation-version)
                  (cl:machine-type) (cl:symbol-value 'acl2_global_acl2::acl2-version)
                  (cl:remove #\Newline (cl:princ-to-string acl2::*saved-build-date-lst*)))
       (cl:loop
        (cl:finish-output acl2::out)
        (cl:let ((acl2::form (cl:read-preserving-whitespace acl2::in))
                 (cl:*standard-output* (cl:make-broadcast-stream))
                 (cl:*error-output* (cl:make-broadcast-stream)))
          (cl:when (cl:keywordp (cl:car acl2::form)) (cl:return acl2::form))
          (cl:let ((acl2::value (cl:ignore-errors (cl:eval acl2::form))))
            (cl:write-line (cl:cond ((cl:stringp acl2::value) acl2::value) (acl2::value "T") ("NIL"))
                           acl2::out))))))))
