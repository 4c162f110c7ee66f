;;; Sets a breakpoint with dap-mode, runs to it, and prints the Router scope as JSON.  -*- lexical-binding: t -*-
(package-initialize)
(require 'dap-mode)
;; dap-mode keeps the state of exception filters here.
(require 'dap-ui)
(setq dap-auto-configure-features nil
      dap-breakpoints-file (expand-file-name "breakpoints"))
(dap-register-debug-provider "noc" #'identity)

(defvar stopped nil)
(add-hook 'dap-stopped-hook (lambda (session) (setq stopped session)))

(defun await-stop ()
  (with-timeout (30 (error "The adapter did not stop"))
    (while (not stopped) (accept-process-output nil 0.1)))
  (prog1 stopped (setq stopped nil)))

(defun print-router (session)
  (let* ((frames (gethash "stackFrames" (dap-request session "stackTrace" :threadId 1)))
         (scopes (gethash "scopes" (dap-request session "scopes" :frameId (gethash "id" (elt frames 0)))))
         (router (seq-find (lambda (scope) (equal (gethash "name" scope) "Router")) scopes)))
    (princ (json-encode (dap-request session "variables"
                                     :variablesReference (gethash "variablesReference" router))))
    (terpri)))

(find-file (getenv "NOC_FILE"))
(forward-line 1)
(dap-breakpoint-add)
(dap-debug (list :type "noc" :request "launch" :name "noc" :program (buffer-file-name)
                 :dap-server-path (list (getenv "NOC_NODE") (getenv "NOC_SCRIPT") "dap")))
(let ((session (await-stop)))
  (print-router session)
  (dap-next session))
(print-router (await-stop))
(kill-emacs 0)
