-- Finds the language that goes with a specification, unless that is P4.

local failure = require "p4spectec.base.failure"
local lfs = require "lfs"
local location = require "p4spectec.base.location"
local misuse = require "p4spectec.base.misuse"
local specs = require "p4spectec.spec"

---What the commands and campaigns need of a language. The module `p4` is one too.
---@class p4spectec.Language
---@field extension? string of its programs, if the commands know files of that kind
---@field has_switch? boolean whether a switch runs its programs, which then have no `run`
---@field has_warnings? boolean whether `check` takes the option `warnings`
---A relation, if one is given, judges the program in place of the usual one.
---@field check fun(path: string, options: table, relation: string?): table?, table?
---@field parse fun(path: string, options: table): p4spectec.Value?, p4spectec.ProgramFailure?
---@field layout fun(text: string, value: p4spectec.Value?): string lays out a value's text
---@field write fun(spec: p4spectec.Spec, program: p4spectec.Value): string as source; may raise
---@field suite fun(): p4spectec.Suite
---@field draft fun(path: string|p4spectec.File, options: table): p4spectec.Draft?, table?

---A parsed program, of which changed copies can be judged and written. Its headers are kept apart.
---@class p4spectec.Draft
---@field spec p4spectec.Spec
---@field type integer
---@field value p4spectec.Value without the headers
---@field judge fun(value: p4spectec.Value): p4spectec.Failure? the engine's, unless it is accepted
---@field diagnose fun(cause: p4spectec.Failure): p4spectec.ProgramFailure
---@field source fun(value: p4spectec.Value): string the whole text, with what brings in the headers

local FILE = "language.lua"

local loader = { FILE = FILE }

---Of several parts of a spec, the last that has a file decides.
---@param paths string[]
---@return string?
function loader.file_beside(paths)
  for index = #paths, 1, -1 do
    local path = paths[index]
    local prefix = location.is_folder(path) and path:gsub("/*$", "/", 1)
      or location.folder_prefix(path)
    if path ~= "-" and lfs.symlinkattributes(prefix .. FILE) then return prefix .. FILE end
  end
end

---@return p4spectec.Language|false|nil language false for P4
---@return p4spectec.ProgramFailure? failure
local function load(choice, paths)
  choice = choice or loader.file_beside(type(paths) == "table" and paths or { paths })
  if not choice then return false end
  local define = require("p4spectec.language").define
  local new = require "p4spectec.language.defined"
  if type(choice) == "table" then return new(define(choice)) end
  local definition, problem = require("p4spectec.base.script").run(choice, define)
  if not definition then return nil, failure.new("error", problem.message, problem) end
  return new(definition, choice)
end

-- For each loaded spec, its languages by how they were chosen.
local known = setmetatable({}, { __mode = "k" })

---@param options { spec: any, language: any } as `p4spectec.check` takes them
---@return p4spectec.Language|false|nil language false for P4
---@return p4spectec.ProgramFailure? failure
function loader.of(options)
  local spec, choice = options.spec, options.language
  if type(choice) ~= "table" then misuse.expect(choice or "", "string", "`language`") end
  if not specs.internals(spec) then
    return load(choice, spec and misuse.expect(spec, "paths", "`spec`") or {})
  end
  known[spec] = known[spec] or {}
  local languages, key, problem = known[spec], choice or FILE, nil
  if languages[key] == nil then
    languages[key], problem = load(choice, spec._paths)
  end
  return languages[key], problem
end

return loader
