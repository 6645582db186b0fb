-- Starts `p4spectec lsp` for rules and P4 programs, in Neovim 0.7 and later.
local FILES = { "*.watsup", "*.spectec", "*.p4" }

local client

local function attach(event)
  client = client and vim.lsp.get_client_by_id(client) and client
    or vim.lsp.start_client { name = "p4spectec", cmd = { "p4spectec", "lsp" } }
  if not client then return end
  vim.lsp.buf_attach_client(event.buf, client)
  for keys, action in pairs {
    gd = "definition",
    gr = "references",
    gO = "document_symbol",
    K = "hover",
  } do
    vim.keymap.set("n", keys, vim.lsp.buf[action], { buffer = event.buf })
  end
end

vim.api.nvim_create_autocmd({ "BufReadPost", "BufNewFile" }, { pattern = FILES, callback = attach })
