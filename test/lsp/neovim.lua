-- Starts the server for the file that is open, and prints what Neovim's own client got from it.
local buffer = vim.api.nvim_get_current_buf()
local client = vim.lsp.start_client({ cmd = vim.fn.json_decode(vim.env.SERVER), root_dir = vim.fn.getcwd() })
vim.lsp.buf_attach_client(buffer, client)
vim.wait(60000, function() return #vim.diagnostic.get(buffer) > 0 end)

local params = { textDocument = vim.lsp.util.make_text_document_params(buffer), position = { line = 1, character = 11 } }
local answers = vim.lsp.buf_request_sync(buffer, 'textDocument/completion', params, 60000)
io.stdout:write(vim.fn.json_encode({ diagnostics = vim.diagnostic.get(buffer), items = answers[client].result }))
