; Where Lisp cannot fork, a second ACL2 rebuilds the world from its events, without proofs.

(in-package "ACL2ML-RAW")

(defun outermost-events ()
  "The user's events, oldest first.  An unfinished encapsulate gives the events it has got to."
  (let ((events nil) (depth most-positive-fixnum))
    (dolist (triple (world) events)
      (let ((event (landmark-event triple)))
        (cond ((null event))
              ((eq (acl2::access-event-tuple-type event) 'acl2::exit-boot-strap-mode)
               (return events))
              ((<= (acl2::access-event-tuple-depth event) depth)
               (setq depth (acl2::access-event-tuple-depth event))
               (push (acl2::access-event-tuple-form event) events)))))))

(defun replay-script ()
  "The arguments with which REBUILD-WORLD, in another ACL2, gets to the present world."
  (let ((events (outermost-events)))
    (list (global connected-book-directory)
          ;; Packages come first and apart, as the rest cannot be decoded without them.
          (loop for entry in (reverse (acl2::known-package-alist acl2::*the-live-state*))
                for name = (acl2::package-entry-name entry)
                unless (or (acl2::package-entry-hidden-p entry)
                           (assoc name acl2::*initial-known-package-alist* :test #'equal))
                  collect `(acl2::defpkg ,name ',(acl2::package-entry-imports entry)))
          events
          (global current-package)
          (loop for entry in (entries)
                when (eq (entry-kind entry) :theorem)
                  collect (cons (entry-name entry) (fourth (theorem-record entry)))))))

(defun rebuild-world (directory events &optional (package "ACL2") uses (unproved t))
  "Admits EVENTS, by default without proofs.  Returns whether all went in."
  (setf (global connected-book-directory) directory)
  (setq *replayed-uses* uses)
  (let ((failed (acl2::ld-fn `((acl2::standard-oi . ,events)
                               (acl2::ld-skip-proofsp . ,unproved)
                               (acl2::ld-prompt) (acl2::ld-verbose) (acl2::ld-post-eval-print)
                               (acl2::ld-pre-eval-print . :never)
                               (acl2::ld-error-action . :error))
                             acl2::*the-live-state* t)))
    (setf (global current-package) package)
    (not failed)))
