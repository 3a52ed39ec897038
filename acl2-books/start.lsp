; Raw Lisp: starts acl2ml-wrap beside this ACL2, and evaluates the form that it prints.

(in-package "ACL2")

(let ((watching (and (find-package "ACL2ML-RAW") (find-symbol "*WATCHING*" "ACL2ML-RAW")))
      ;; The shell returns at once, and leaves acl2ml-wrap our input, to see if that is a terminal.
      ;; GCL reads the text as a file name first, so it has no slash and no wildcard.
      (script (format nil "exec 3<&0; ~a --attach <&3 3<&- 2>&- &"
                      (if (plusp (length (getenv$-raw "ACL2ML_WRAP")))
                          "\"$ACL2ML_WRAP\""
                        "acl2ml-wrap"))))
  (unless (or (and watching (symbol-value watching))
              (get 'acl2ml 'tried))
    (setf (get 'acl2ml 'tried) t)
    (let ((form (ignore-errors
                 (let ((*package* (find-package "ACL2"))
                       (*readtable* (copy-readtable nil)))
                   #+sbcl
                   (read-from-string
                    (with-output-to-string (text)
                      (sb-ext:run-program "/bin/sh" (list "-c" script)
                                          :input t :output text)))
                   #+gcl
                   (with-open-file (text (concatenate 'string "| " script))
                     (read text))
                   #-(or sbcl gcl)
                   (read-from-string (nth-value 1 (system-call+ "/bin/sh" (list "-c" script))))))))
      (if form
          (eval form)
        (format t "~&; acl2ml: cannot run acl2ml-wrap, so there will be no advice.  Put it on~
                   ~%; the PATH, or set ACL2ML_WRAP to where it is.~%")))))
