-- The P4 parser: preprocessed text to plain Lua trees (see kit.lua), one for each declaration.

local Kit = require "p4spectec.p4.parser.kit"
local Scope = require "p4spectec.p4.parser.scope"
local Tracker = require "p4spectec.p4.parser.tracker"
local lexical = require "p4spectec.p4.parser.lexical"
local limits = require "p4spectec.p4.limits"
local lpeg = require "lpeg"

---@class p4spectec.SyntaxError
---@field message string
---@field offset integer
---@field is_limit? boolean

local parser = {}

-- LPeg's stack takes fewer entries than this for each level of nesting.
local ENTRIES_PER_LEVEL = 40

local CHAPTERS = {
  require "p4spectec.p4.parser.types",
  require "p4spectec.p4.parser.expressions",
  require "p4spectec.p4.parser.statements",
  (require "p4spectec.p4.parser.declarations"),
}

local scope = Scope.new()
local between_declarations = lexical.space * (";" * lexical.space) ^ 0

---Returns a function that parses one declaration.
local function build(tracker)
  local kit = Kit.new(scope, tracker)
  local rules = { lpeg.V "declaration" * between_declarations * lpeg.Cp() }
  rules.space = lexical.space
  for _, chapter in ipairs(CHAPTERS) do
    chapter(rules, kit)
  end
  local grammar = lpeg.P(rules)
  return function(text, start, types)
    scope:reset(types)
    if next(kit.type_expressions) then kit.type_expressions = {} end
    return grammar:match(text, start)
  end
end

local tracker = Tracker.new()
local parse_declaration, diagnose_declaration

---@return string
function parser.nesting_message()
  return ("the program nests deeper than the limit of %d levels"):format(limits.nesting)
end

-- How LPeg and Lua say that a stack is full.
local function is_overflow(problem)
  return type(problem) == "string"
    and (problem:find "overflow" or problem:find "too many" or problem:find "too deep")
end

local function overflow(problem, start)
  if not is_overflow(problem) then error(problem, 0) end
  return { message = parser.nesting_message(), offset = start, is_limit = true }
end

---Parses as many declarations as it can.
---@param text string
---@param types table<string, boolean> the top-level types so far; the declared ones are added
---@return p4spectec.Node[] declarations
---@return string[] declared the names added to `types`
---@return integer? stuck the offset of a declaration that does not parse; see `parser.diagnose`
function parser.parse(text, types)
  parse_declaration = parse_declaration or build()
  lpeg.setmaxstack(limits.nesting * ENTRIES_PER_LEVEL)
  local declarations, declared = {}, {}
  local position = between_declarations:match(text)
  while position <= #text do
    local finished, declaration, after = pcall(parse_declaration, text, position, types)
    if not (finished and declaration) then
      scope:retract()
      return declarations, declared, position
    end
    table.move(scope.declared, 1, #scope.declared, #declared + 1, declared)
    declarations[#declarations + 1], position = declaration, after
  end
  return declarations, declared
end

---Says why the declaration at an offset does not parse.
---@param text string
---@param start integer
---@param types table<string, boolean>
---@return p4spectec.SyntaxError
function parser.diagnose(text, start, types)
  diagnose_declaration = diagnose_declaration or build(tracker)
  tracker:reset(start)
  local finished, problem = pcall(diagnose_declaration, text, start, types)
  if not finished then return overflow(problem, tracker.furthest) end
  local message, offset = tracker:report(text, start, scope)
  return { message = message, offset = offset }
end

return parser
