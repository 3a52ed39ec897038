; What the index of books needs to know of this ACL2.  src/library/index/installation.rs reads it.

(in-package "ACL2ML-RAW")

(defun book-folders ()
  "Each keyword that :DIR takes for the system books or a project, with its folder."
  (or (property 'acl2::project-dir-alist 'acl2::global-value)
      (list (cons :system (acl2::f-get-global 'acl2::system-books-dir acl2::*the-live-state*)))))

(defun system-books ()
  (cdr (assoc :system (book-folders))))

(defun installation ()
  (list (book-folders)
        (mapcar #'car (property 'acl2::include-book-alist 'acl2::global-value))
        (property 'acl2::macro-aliases-table 'acl2::table-alist)
        (mapcar #'symbol-name *features*)
        (global connected-book-directory)))

(defun newest-names (most)
  (loop for entry in (last (entries) most) collect (entry-name entry)))

(defun calls-p (term name)
  (and (consp term)
       (not (eq (car term) 'quote))
       (or (if (consp (car term))
               (calls-p (third (car term)) name)
             (eq (car term) name))
           (dolist (argument (cdr term) nil)
             (when (calls-p argument name) (return t))))))

(defun theorems-calling (functions most)
  "The newest theorems of the world that call, or are named, all the FUNCTIONS; each as
(name formula classes enabled)."
  (let ((found nil))
    (dolist (triple (world))
      (when (and (eq (cadr triple) 'acl2::theorem)
                 (eq (cddr triple) (property (car triple) 'acl2::theorem))
                 (dolist (name functions t)
                   (unless (or (eq name (car triple)) (calls-p (cddr triple) name)) (return nil))))
        (push (list (car triple) (cddr triple) (rule-classes (car triple)) (rule-enabled-p (car triple)))
              found)
        (when (zerop (decf most)) (return))))
    (nreverse found)))
