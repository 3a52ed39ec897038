; Where Lisp cannot fork, a second ACL2 rebuilds the world from its events, without proofs.

(in-package "ACL2ML-RAW")

(defun outermost-landmarks ()
  "The world after each of the user's events, oldest first.  An unfinished encapsulate gives the
events that it has got to."
  (let ((worlds nil) (depth most-positive-fixnum))
    (loop for world on (world)
          for event = (landmark-event (car world))
          do (cond ((null event))
                   ((eq (acl2::access-event-tuple-type event) 'acl2::exit-boot-strap-mode) (return))
                   ((<= (acl2::access-event-tuple-depth event) depth)
                    (setq depth (acl2::access-event-tuple-depth event))
                    (push world worlds))))
    worlds))

(defun last-event (world)
  (acl2::access-event-tuple-form (landmark-event (car world))))

(defun replay-script ()
  "The arguments with which REBUILD-WORLD, in another ACL2, gets to the present world."
  (let ((events (mapcar #'last-event (outermost-landmarks))))
    (list (global connected-book-directory)
          ;; Packages come first and apart, as the rest cannot be decoded without them.
          (loop for entry in (reverse (acl2::known-package-alist acl2::*the-live-state*))
                for name = (acl2::package-entry-name entry)
                unless (or (acl2::package-entry-hidden-p entry)
                           (assoc name acl2::*initial-known-package-alist* :test #'equal))
                  collect `(acl2::defpkg ,name ',(acl2::package-entry-imports entry)))
          events
          (global current-package)
          (list (loop for entry in (entries)
                      when (eq (entry-kind entry) :theorem)
                        collect (cons (entry-name entry) (fourth (theorem-record entry))))
                (taints)
                (sendable-results)))))

(defun admit-all (events &optional (unproved t))
  "Admits EVENTS, by default without proofs.  Returns whether all went in."
  (not (acl2::ld-fn `((acl2::standard-oi . ,events)
                      (acl2::ld-skip-proofsp . ,unproved)
                      (acl2::ld-prompt) (acl2::ld-verbose) (acl2::ld-post-eval-print)
                      (acl2::ld-pre-eval-print . :never)
                      (acl2::ld-error-action . :error))
                    acl2::*the-live-state* t)))

(defun skip-shared-events (events)
  "This ACL2 has events already, from its image or a customization file.  Undoes those that are not
the first of EVENTS, and returns the rest of EVENTS."
  (let ((shared nil))
    (dolist (world (outermost-landmarks))
      (unless (and events (equal (last-event world) (car events)))
        (acl2::set-w! (loop for tail on world
                            when (or (eq tail shared) (eq (caar tail) 'acl2::command-landmark))
                              return tail)
                      acl2::*the-live-state*)
        (return))
      (setq shared world events (cdr events)))
    events))

(defun rebuild-world (directory events package history whole)
  "Admits EVENTS, which may be the WHOLE session.  Returns whether that worked."
  (setf (global connected-book-directory) directory)
  (setq *replayed-uses* (first history))
  (restore-results (third history))
  (prog1 (admit-all (if whole (skip-shared-events events) events))
    (restore-taints (second history))
    (setf (global current-package) package)))
