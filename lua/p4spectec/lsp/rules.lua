-- A specification as it is being edited. Only the files that have changed are parsed again.

local copy = require "p4spectec.base.copy"
local json = require "p4spectec.base.json"
local location = require "p4spectec.base.location"
local meta = require "p4spectec.meta"
local project = require "p4spectec.lsp.project"
local source = require "p4spectec.base.source"
local specs = require "p4spectec.spec"

---@class lsp.Rules
---@field files p4spectec.File[]
---@field spec? p4spectec.Spec nil if it is faulty
---@field language? string the text of its Lua file
---@field last_sound? p4spectec.Spec
---@field diagnostics p4spectec.Diagnostic[]

local rules = {}

local function in_order_of_reading(a, b)
  return location.before(a:gsub("/", "\0"), (b:gsub("/", "\0")))
end

---A folder also holds the new files that have not been saved yet.
local function paths_under(documents, given)
  if not location.is_folder(given) then return { given } end
  local paths, problem = location.files_under(given, json.sorted_keys(project.RULES))
  for path, document in pairs(documents.open) do
    local is_new = project.RULES[document.extension] and not location.identity(path)
    if is_new and project.includes({ given }, path) then
      paths = paths or {}
      table.insert(paths, path)
      table.sort(paths, in_order_of_reading)
    end
  end
  return paths, problem
end

---@return p4spectec.File[] files those that can be read
---@return string? problem
local function files_of(documents, spec_paths)
  local files, problem = {}, nil
  for _, given in ipairs(spec_paths) do
    local paths, missing = paths_under(documents, given)
    problem = problem or not paths and missing or nil
    for _, path in ipairs(paths or {}) do
      local file, unreadable = documents:read(path)
      files[#files + 1], problem = file, problem or unreadable
    end
  end
  return files, problem
end

---How a file parses depends on its text, and on which upper-case names are declared before it.
local function parsed(file, variables)
  local capitals = {}
  for name in pairs(variables) do
    capitals[#capitals + 1] = name:match "^%u.*"
  end
  table.sort(capitals)
  local context = table.concat(capitals, " ")
  if not file.parsed or file.parsed.context ~= context then
    local declared = setmetatable({}, { __index = variables })
    local unit, _, faulty = meta.parse({ file }, nil, declared)
    file.parsed = { context = context, declared = setmetatable(declared, nil) }
    file.parsed.definitions = (unit or faulty).definitions
  end
  return file.parsed
end

local function load(files, paths, options)
  local unit = { files = files, definitions = {}, variables = {} }
  for number, file in ipairs(files) do
    local _, is_binary = source.decode(file.name, file.text)
    if is_binary then return nil, { file = file.name, message = is_binary } end
    local part = parsed(file, unit.variables)
    for name in pairs(part.declared) do
      unit.variables[name] = true
    end
    for _, definition in ipairs(part.definitions) do
      -- The file may have another number in another spec.
      table.insert(unit.definitions, copy(definition, { file = number }))
    end
  end
  return specs.from_unit(unit, paths, options)
end

local function are_same(files, others)
  for index = 1, math.max(#files, #others) do
    if files[index] ~= others[index] then return false end
  end
  return true
end

---@param workspace lsp.Workspace
---@param of lsp.Project
---@return lsp.Rules
function rules.of(workspace, of)
  local key = json.encode { of.spec, of.load or {}, of.language }
  local old = workspace.rules[key]
  local files, unreadable = files_of(workspace.documents, of.spec)
  if unreadable then return { files = files, diagnostics = { { message = unreadable } } } end
  -- A loaded spec keeps its language, and an editor need not tell that the file has changed.
  local language = of.language and source.read(of.language)
  language = language and language.text
  if old and old.language == language and are_same(old.files, files) then return old end
  local spec, problem = load(files, of.spec, of.load)
  workspace.rules[key] = {
    files = files,
    language = language,
    spec = spec,
    last_sound = spec or old and old.last_sound,
    diagnostics = spec and spec.warnings or problem.diagnostics or { problem },
  }
  return workspace.rules[key]
end

return rules
