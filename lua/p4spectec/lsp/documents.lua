-- The files of a session: the editor's text for those that are open, and the disk's for the rest.
-- A file stays the same object while its text does, so what is worked out from it can be kept.

local location = require "p4spectec.base.location"
local positions = require "p4spectec.lsp.positions"
local source = require "p4spectec.base.source"

---@class lsp.Document: p4spectec.File whose name is a path from `Documents.resolved`
---@field uri string
---@field version? integer
---@field extension string

---@class lsp.Documents
---@field open table<string, lsp.Document> by path
---@field roots string[] the folders that the editor has open
---@field private stored table<string, p4spectec.File> as they were last read
local Documents = {}
Documents.__index = Documents

---@return lsp.Documents
function Documents.new()
  return setmetatable({ open = {}, roots = {}, stored = {} }, Documents)
end

---One name for a file, however it is reached.
---@param path string
---@return string
function Documents.resolved(path)
  return require("luv").fs_realpath(path) or (location.resolved(path):gsub("/%.?/", "/"))
end

---A text that has never been saved is put in a folder that does not exist.
local function path_of(uri)
  local path = uri:match "^file://[^/]*(/.*)" or uri:match "^file:(/.*)"
  if not path then return "/dev/null/" .. uri:gsub("/", "%%2F") end
  return Documents.resolved(path:gsub("%%(%x%x)", function(digits)
    return string.char(tonumber(digits, 16))
  end))
end

---Without a folder from the editor, it is the one that the server was started in.
---@param params any of `initialize`
function Documents:set_roots(params)
  params = type(params) == "table" and params or {}
  local folders = type(params.workspaceFolders) == "table" and params.workspaceFolders or {}
  for _, folder in ipairs { { uri = params.rootUri }, table.unpack(folders) } do
    local uri = type(folder) == "table" and folder.uri
    if type(uri) == "string" then table.insert(self.roots, path_of(uri)) end
  end
  self.roots[1] = self.roots[1] or Documents.resolved "."
end

---@param path string
---@return string
function Documents:uri(path)
  if self.open[path] then return self.open[path].uri end
  return "file://"
    .. path:gsub("[^%w/._~-]", function(byte)
      return ("%%%02X"):format(byte:byte())
    end)
end

---Every line and column stays where the editor has it.
local function with_text(document, text)
  text = source.valid_utf8(text):gsub("\r\n?", "\n"):gsub("^\u{FEFF}", " ")
  return { name = document.name, uri = document.uri, extension = document.extension, text = text }
end

---@param item { uri: string, languageId: string?, version: integer?, text: string }
function Documents:add(item)
  local path = path_of(item.uri)
  local extension = path:match "%.([%w_+-]+)$" or item.languageId or ""
  self.open[path] = with_text({ name = path, uri = item.uri, extension = extension }, item.text)
  self.open[path].version = item.version
end

---@param item { uri: string, version: integer? }
---@param changes { text: string, range: lsp.Range? }[]
function Documents:change(item, changes)
  local document = self.open[path_of(item.uri)]
  if not document then return end
  for _, change in ipairs(changes) do
    local text, range = change.text, change.range
    if range then
      local before = document.text:sub(1, positions.offset(document, range.start) - 1)
      text = before .. text .. document.text:sub(positions.offset(document, range["end"]))
    end
    document = with_text(document, text)
  end
  self.open[document.name], document.version = document, item.version
end

---@param uri string
function Documents:remove(uri)
  self.open[path_of(uri)] = nil
end

---@param uri string
---@return lsp.Document? nil unless it is open
function Documents:find(uri)
  return self.open[path_of(uri)]
end

---@param path string
---@return p4spectec.File? file
---@return string? message
function Documents:read(path)
  path = Documents.resolved(path)
  if self.open[path] then return self.open[path] end
  local file, problem = source.read(path)
  if not (file and self.stored[path] and self.stored[path].text == file.text) then
    self.stored[path] = file
  end
  return self.stored[path], problem
end

---Calls `work`, in which every reader of sources sees the editor's text. Lua is run only as saved.
---@param work fun(): ...
---@return table<string, p4spectec.File|false> read the files that it asked for, by path
---@return any ... its results
function Documents:lend(work)
  local paths = {}
  local results = table.pack(source.with_texts(function(path)
    path = Documents.resolved(path)
    paths[path] = true
    return self.open[path] and not path:find "%.lua$" and self.open[path].text or nil
  end, work))
  for path in pairs(paths) do
    paths[path] = self:read(path) or false
  end
  return paths, table.unpack(results, 1, results.n)
end

return Documents
