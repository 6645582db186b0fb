-- Which spec and options go with a document: those of the nearest file of flags above it, or else
-- what the layout of the folders suggests.

local Documents = require "p4spectec.lsp.documents"
local lfs = require "lfs"
local loader = require "p4spectec.language.loader"
local location = require "p4spectec.base.location"
local source = require "p4spectec.base.source"

local project = { FLAGS = "p4spectec.flags", RULES = { watsup = true, spectec = true } }

local FOREIGN = "%s is not run, as it is outside the folder that the editor has open"

---@class lsp.Project
---@field spec? string[] its files and folders
---@field check table options for `p4spectec.check`, but for the spec
---@field warnings? p4spectec.WarningLevels
---@field load? p4spectec.LoadOptions
---@field programs string[] those that the file of flags names
---@field file? p4spectec.File of flags
---@field language? string the Lua file that reads its programs

---Reads words as the command line of `check`, or gives nil and a message.
---@alias lsp.FlagReader fun(words: string[]): lsp.Project?, string?

local function nearest(path, name)
  repeat
    path = location.folder(path)
    local candidate = path:gsub("/*$", "/", 1) .. name
    if lfs.attributes(candidate, "mode") == "file" then return candidate end
  until path == "/" or path == "."
end

---As a shell splits them, but with no escapes and no expansion; nil if a quote stays open.
local function words_of(line)
  local lpeg = require "lpeg"
  local C, P, S = lpeg.C, lpeg.P, lpeg.S
  local quoted = '"' * C((1 - P '"') ^ 0) * '"' + "'" * C((1 - P "'") ^ 0) * "'"
  local word = lpeg.Ct((quoted + C((1 - S " \t'\"") ^ 1)) ^ 1) / table.concat
  local space = S " \t" ^ 0
  return (lpeg.Ct(space * (-P "#" * word * space) ^ 0) * (P "#" + -1)):match(line)
end

---The line that a message about the flags speaks of.
local function diagnostic(file, message)
  local word = message:match "'([^']+)'"
  return source.diagnostic(file, word and file.text:find(word, 1, true) or 1, message)
end

---@param file p4spectec.File of flags
---@param read_flags lsp.FlagReader
---@return lsp.Project? project
---@return p4spectec.Diagnostic? problem
function project.read(file, read_flags)
  local words = {}
  for start, line in file.text:gmatch "()([^\n]+)" do
    local more = words_of(line)
    if not more then return nil, source.diagnostic(file, start, "a quote is not closed") end
    table.move(more, 1, #more, #words + 1, words)
  end
  local found, message = read_flags(words)
  if not found then return nil, diagnostic(file, message) end
  local function rooted(path)
    return Documents.resolved(path:find "^/" and path or location.folder_prefix(file.name) .. path)
  end
  for _, paths in ipairs { found.programs, found.check.include, found.spec } do
    for index, path in ipairs(paths) do
      paths[index] = rooted(path)
    end
  end
  found.check.language, found.file = found.check.language and rooted(found.check.language), file
  return found
end

---@param paths? string[]
---@param path string
---@return boolean
function project.includes(paths, path)
  for _, whole in ipairs(paths or {}) do
    if (path .. "/"):sub(1, #whole + 1) == whole .. "/" or whole == "/" then return true end
  end
  return false
end

---A numbered file or folder is a part of the folder around it.
local function spec_around(path)
  local language = nearest(path, loader.FILE)
  if language then return location.folder(language) end
  local function is_numbered(part)
    return location.base_name(part):find "^%d[%w.]*[-_]"
  end
  if is_numbered(location.folder(path)) then path = location.folder(path) end
  while is_numbered(path) do
    path = location.folder(path)
  end
  return path
end

---@param documents lsp.Documents
---@param document lsp.Document
---@param read_flags lsp.FlagReader
---@return lsp.Project? project
---@return p4spectec.Diagnostic? problem
function project.of(documents, document, read_flags)
  local path, found, problem =
    nearest(document.name, project.FLAGS), { check = {}, programs = {} }, nil
  if path then
    local file, unreadable = documents:read(path)
    if not file then return nil, { message = unreadable } end
    file.project = file.project or { project.read(file, read_flags) }
    found, problem = file.project[1], file.project[2]
  end
  if not found then return nil, problem end
  local spec, is_rules = found.spec, project.RULES[document.extension]
  if is_rules then
    spec = project.includes(spec, document.name) and spec or { spec_around(document.name) }
  elseif not spec and document.extension ~= "p4" then
    local language = nearest(document.name, loader.FILE)
    spec = language and { location.folder(language) }
  end
  spec = spec or { require("p4spectec.base.paths").spec }
  local language = found.check.language or loader.file_beside(spec)
  -- The workspace's own flags may name a language that is kept elsewhere.
  local is_ours = not language
    or project.includes(documents.roots, language)
    or found.spec and project.includes(documents.roots, path)
  if not (is_rules or is_ours) then return nil, { message = FOREIGN:format(language) } end
  return setmetatable({ spec = spec, language = language }, { __index = found })
end

return project
