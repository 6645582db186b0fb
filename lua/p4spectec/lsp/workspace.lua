-- What the server knows of the open documents, and its answers about them. Nothing is told of a
-- change: a result is kept for as long as the files that it was made from are the same.

local Documents = require "p4spectec.lsp.documents"
local copy = require "p4spectec.base.copy"
local interruption = require "p4spectec.base.interruption"
local json = require "p4spectec.base.json"
local misuse = require "p4spectec.base.misuse"
local p4spectec = require "p4spectec"
local positions = require "p4spectec.lsp.positions"
local project = require "p4spectec.lsp.project"
local rules_of = require("p4spectec.lsp.rules").of
local source = require "p4spectec.base.source"
local symbols = require "p4spectec.lsp.symbols"

---@class lsp.Checked
---@field rules lsp.Rules
---@field flags? p4spectec.File
---@field read table<string, p4spectec.File|false> the program and what it includes
---@field diagnostics p4spectec.Diagnostic[]
---@field describe? fun(path: string, line: integer, column: integer): string?

---@class lsp.Workspace
---@field documents lsp.Documents
---@field rules table<string, lsp.Rules>
---@field private checked table<string, lsp.Checked> by the path of a program
---@field private wholes table<string, { path: string, project: lsp.Project }> of included files
---@field private read_flags lsp.FlagReader
local Workspace = {}
Workspace.__index = Workspace

---@param read_flags lsp.FlagReader
---@return lsp.Workspace
function Workspace.new(read_flags)
  local self = { documents = Documents.new(), rules = {}, checked = {}, wholes = {} }
  self.read_flags = read_flags
  return setmetatable(self, Workspace)
end

---For a change on the disk, which may be to a file that no result knows of.
---@param uri string
function Workspace:forget(uri)
  self.checked = {}
  if uri:find "%.lua$" then self.rules = {} end
end

-- Programs

local function language_of(of, spec)
  local options = copy(of.check, { spec = spec })
  local language, problem = p4spectec._language(options)
  if not language then return nil, problem end
  if language.has_warnings then options.warnings = of.warnings or true end
  return language, options
end

local function check(of, spec, path)
  local language, options = language_of(of, spec)
  if not language then return nil, options end
  local finished, program, problem = interruption.pcall(language.check, path, options)
  if finished then return program, problem end
  return nil, { file = of.file and of.file.name, message = misuse.words(program) }
end

local function is_current(self, checked, of, rules)
  if not checked or checked.rules ~= rules or checked.flags ~= of.file then return false end
  for path, file in pairs(checked.read) do
    if (self.documents:read(path) or false) ~= file then return false end
  end
  return true
end

---@return lsp.Checked
local function checked_program(self, of, path)
  local rules = rules_of(self, of)
  if not rules.spec then return { rules = rules, read = {}, diagnostics = rules.diagnostics } end
  if not is_current(self, self.checked[path], of, rules) then
    local read, diagnostics = self.documents:lend(function()
      local program, problem = check(of, rules.spec, path)
      return program and program.warnings or problem.diagnostics or { problem }
    end)
    self.checked[path] = { rules = rules, flags = of.file, read = read, diagnostics = diagnostics }
  end
  return self.checked[path]
end

---If the spec or its language is faulty nobody can tell, and the fault is worth showing.
local function is_program(self, of, document)
  if project.RULES[document.extension] or document.extension == "lua" then return false end
  if of.file and of.file.name == document.name then return false end
  local spec = rules_of(self, of).spec
  local language = spec and language_of(of, spec)
  for _, extension in ipairs(language and language.suite().extensions or {}) do
    if extension == document.extension then return true end
  end
  return not language
end

-- Diagnostics

---@class lsp.Findings
---@field path string the document that they are for
---@field diagnostics p4spectec.Diagnostic[]
---@field is_rules? boolean

---A file that another program includes is checked as a part of that one, and not by itself.
local function check_programs(self, programs, findings)
  local checked = {}
  self.wholes = {}
  for _, program in ipairs(programs) do
    if not (self.wholes[program.path] or checked[program.path]) then
      checked[program.path] = checked_program(self, program.project, program.path)
      for path in pairs(checked[program.path].read) do
        self.wholes[path] = path ~= program.path and program or self.wholes[path]
      end
    end
  end
  self.checked = checked
  for _, path in ipairs(json.sorted_keys(checked)) do
    if not self.wholes[path] then
      table.insert(findings, { path = path, diagnostics = checked[path].diagnostics })
    end
  end
end

---All that is wrong with the open documents.
---@return lsp.Findings[]
function Workspace:findings()
  local findings, programs = {}, {}
  for _, path in ipairs(json.sorted_keys(self.documents.open)) do
    local document = self.documents.open[path]
    local of, problem = project.of(self.documents, document, self.read_flags)
    if not of then
      table.insert(findings, { path = path, diagnostics = { problem } })
    elseif project.RULES[document.extension] then
      local diagnostics = rules_of(self, of).diagnostics
      table.insert(findings, { path = path, diagnostics = diagnostics, is_rules = true })
    else
      for _, listed in ipairs(of.programs) do
        table.insert(programs, 1, { path = listed, project = of })
      end
      programs[#programs + 1] = is_program(self, of, document) and { path = path, project = of }
        or nil
    end
  end
  check_programs(self, programs, findings)
  return findings
end

-- Questions

---@return lsp.Rules
local function rules_around(self, document)
  local of = project.of(self.documents, document, self.read_flags)
  return of and rules_of(self, of) or { files = { document } }
end

---The places of the symbol at a position of a file of rules.
---@param document lsp.Document
---@param position lsp.Position
---@param wanted fun(occurrence: lsp.Occurrence): boolean
---@return { uri: string, range: lsp.Range }[]
function Workspace:locations(document, position, wanted)
  local at = project.RULES[document.extension]
    and symbols.name_at(document, positions.offset(document, position))
  local found = {}
  local all = at and symbols.occurrences(rules_around(self, document).files, at)
  for _, occurrence in ipairs(all or {}) do
    if wanted(occurrence) then
      local range = positions.range(occurrence.file, occurrence.from, occurrence.after)
      found[#found + 1] = { uri = self.documents:uri(occurrence.file.name), range = range }
    end
  end
  return found
end

---@param document lsp.Document
---@return table[]
function Workspace.outline(document)
  return project.RULES[document.extension] and symbols.outline(document) or {}
end

local function describe_phrase(self, document, offset)
  local whole = self.wholes[document.name]
  local of = whole and whole.project or project.of(self.documents, document, self.read_flags)
  if not (whole or of and is_program(self, of, document)) then return nil end
  local path = whole and whole.path or document.name
  local checked = checked_program(self, of, path)
  if not checked.rules.spec then return nil end
  checked.describe = checked.describe
    or select(
      2,
      self.documents:lend(function()
        return require("p4spectec.lsp.phrases").of(checked.rules, of.load, function(spec)
          return check(of, spec, path)
        end)
      end)
    )
  local text = checked.describe(document.name, source.locate(document, offset))
  return text and ("````%s\n%s\n````"):format(document.extension, text)
end

---@param document lsp.Document
---@param position lsp.Position
---@return string? markdown
---@return lsp.Range? range
function Workspace:hover(document, position)
  local offset = positions.offset(document, position)
  if not project.RULES[document.extension] then
    local from, after = positions.token(document, offset)
    return describe_phrase(self, document, from), positions.range(document, from, after)
  end
  local at = symbols.name_at(document, offset)
  if not at then return nil end
  local text = require "p4spectec.lsp.description"(rules_around(self, document), at)
  return text, positions.range(document, at.from, at.after)
end

return Workspace
