-- The requests and notifications about documents: what their parameters must be, and their work.

local Workspace = require "p4spectec.lsp.workspace"

---@class lsp.Method
---@field takes table the shape of its parameters
---@field run fun(workspace: lsp.Workspace, params: table): any

local methods = {}

methods.CAPABILITIES = {
  positionEncoding = "utf-16",
  textDocumentSync = { openClose = true, change = 1, save = true },
  definitionProvider = true,
  referencesProvider = true,
  documentSymbolProvider = true,
  hoverProvider = true,
}

local POSITION = { line = "count", character = "count" }
local DOCUMENT = { textDocument = { uri = "string" } }
local PLACE = { textDocument = DOCUMENT.textDocument, position = POSITION }
local CHANGE = { text = "string", ["range?"] = { start = POSITION, ["end"] = POSITION } }

---Which part of the data does not have a shape. A shape is the name of a type, a list of one shape,
---or a table of them, in which a key that ends in `?` may be absent.
---@param data any
---@param shape string|table
---@param name string
---@return string?
function methods.misfit(data, shape, name)
  if shape == "count" then
    return not (type(data) == "number" and data % 1 == 0 and data >= 0 and data < 1 << 31) and name
  end
  if type(shape) == "string" then return type(data) ~= shape and name end
  if type(data) ~= "table" then return name end
  for key, part in pairs(shape[1] and data or shape) do
    local field, is_optional = tostring(key):match "^(.-)(%??)$"
    local value = data[shape[1] and key or field]
    local misfit = (value ~= nil or is_optional == "")
      and methods.misfit(value, shape[1] or part, name .. "." .. field)
    if misfit then return misfit end
  end
end

---@type table<string, lsp.Method>
methods.notifications = {
  ["textDocument/didOpen"] = {
    takes = { textDocument = { uri = "string", text = "string", ["languageId?"] = "string" } },
    run = function(workspace, params)
      workspace.documents:add(params.textDocument)
    end,
  },
  ["textDocument/didChange"] = {
    takes = { textDocument = DOCUMENT.textDocument, contentChanges = { CHANGE } },
    run = function(workspace, params)
      workspace.documents:change(params.textDocument, params.contentChanges)
    end,
  },
  ["textDocument/didClose"] = {
    takes = DOCUMENT,
    run = function(workspace, params)
      workspace.documents:remove(params.textDocument.uri)
    end,
  },
  ["textDocument/didSave"] = {
    takes = DOCUMENT,
    run = function(workspace, params)
      workspace:forget(params.textDocument.uri)
    end,
  },
  ["workspace/didChangeWatchedFiles"] = {
    takes = { changes = { { uri = "string" } } },
    run = function(workspace, params)
      for _, change in ipairs(params.changes) do
        workspace:forget(change.uri)
      end
    end,
  },
}

---A request about a document that is not open has no result.
local function request(takes, answer)
  local function run(workspace, params)
    local document = workspace.documents:find(params.textDocument.uri)
    return document and answer(workspace, document, params)
  end
  return { takes = takes, run = run }
end

---@type table<string, lsp.Method>
methods.requests = {
  ["textDocument/definition"] = request(PLACE, function(workspace, document, params)
    return workspace:locations(document, params.position, function(occurrence)
      return occurrence.declares
    end)
  end),
  ["textDocument/references"] = request(PLACE, function(workspace, document, params)
    local wants_all = type(params.context) == "table" and params.context.includeDeclaration == true
    return workspace:locations(document, params.position, function(occurrence)
      return wants_all or not occurrence.declares
    end)
  end),
  ["textDocument/documentSymbol"] = request(DOCUMENT, function(_, document)
    return Workspace.outline(document)
  end),
  ["textDocument/hover"] = request(PLACE, function(workspace, document, params)
    local text, range = workspace:hover(document, params.position)
    return text and { contents = { kind = "markdown", value = text }, range = range }
  end),
}

return methods
