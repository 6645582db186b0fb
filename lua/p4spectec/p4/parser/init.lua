-- The P4 parser: preprocessed text to plain Lua trees (see grammar.lua), one for each declaration.

local Tracker = require "p4spectec.p4.parser.tracker"
local grammar = require "p4spectec.p4.parser.grammar"
local interruption = require "p4spectec.base.interruption"
local lexical = require "p4spectec.p4.parser.lexical"
local limits = require "p4spectec.p4.limits"
local lpeg = require "lpeg"
local notation = require "p4spectec.p4.parser.notation"
local semantics = require "p4spectec.p4.parser.actions"

---@class p4spectec.SyntaxError
---@field message string
---@field offset integer
---@field is_limit? boolean
---@field stop? integer how far the parser got
---@field missing? string what would take it further, if put in at the offset `gap`
---@field gap? integer

local parser = {}

-- LPeg's stack takes fewer entries than this for each level of nesting.
local ENTRIES_PER_LEVEL = 40

local scope = semantics.scope
local between_declarations = lexical.space * (";" * lexical.space) ^ 0

local function unwatched(pattern)
  return pattern
end

---Returns a function that parses one declaration.
local function build(watch)
  local rules = notation(grammar, semantics.primitives, semantics.actions, watch)
  rules[1] = lpeg.V "declaration" * between_declarations * lpeg.Cp()
  local pattern = lpeg.P(rules)
  return function(text, start, types)
    semantics.begin(types)
    return pattern:match(text, start)
  end
end

-- The grammar is built twice. The first copy only parses; the second reads again a declaration
-- that did not parse, and tells the tracker what it expected at each place.
local tracker = Tracker.new()
local parse_declaration, diagnose_declaration

local function watched(pattern, description)
  return tracker:watch(pattern, description)
end

---@return string
function parser.nesting_message()
  return ("the program nests deeper than the limit of %d levels"):format(limits.nesting)
end

local function overflow(problem, start)
  if not interruption.is_overflow(problem) then error(problem, 0) end
  return { message = parser.nesting_message(), offset = start, is_limit = true }
end

---Parses as many declarations as it can.
---@param text string
---@param types table<string, boolean> the top-level types so far; the declared ones are added
---@param start? integer
---@return p4spectec.Node[] declarations
---@return string[] declared the names added to `types`
---@return integer? stuck the offset of a declaration that does not parse; see `parser.diagnose`
function parser.parse(text, types, start)
  parse_declaration = parse_declaration or build(unwatched)
  lpeg.setmaxstack(limits.nesting * ENTRIES_PER_LEVEL)
  local declarations, declared = {}, {}
  local position = between_declarations:match(text, start)
  while position <= #text do
    local finished, declaration, after = pcall(parse_declaration, text, position, types)
    if not (finished or interruption.is_overflow(declaration)) then error(declaration, 0) end
    if not (finished and declaration) then
      scope:retract()
      return declarations, declared, position
    end
    table.move(scope.declared, 1, #scope.declared, #declared + 1, declared)
    declarations[#declarations + 1], position = declaration, after
  end
  return declarations, declared
end

---Nil if the declaration parses.
local function first_fault(text, start, types)
  local finished, result = pcall(parse_declaration, text, start, types)
  scope:retract()
  if not finished then return overflow(result, start) end
  if result then return nil end
  diagnose_declaration = diagnose_declaration or build(watched)
  tracker:reset(start)
  finished, result = pcall(diagnose_declaration, text, start, types)
  if not finished then return overflow(result, start) end
  local message, offset = tracker:report(text, start, scope)
  scope:retract()
  return { message = message, offset = offset, stop = tracker.furthest }
end

---How far the declaration at an offset can be read.
---@param text string
---@param start integer
---@param types table<string, boolean>
---@return number offset infinite if it parses
function parser.reach(text, start, types)
  local problem = first_fault(text, start, types)
  return not problem and math.huge or problem.stop or start
end

---Says why the declaration at an offset does not parse.
---@param text string
---@param start integer
---@param types table<string, boolean>
---@return p4spectec.SyntaxError
function parser.diagnose(text, start, types)
  local problem = assert(first_fault(text, start, types))
  local tokens, offsets = Tracker.tokens(text, start, problem.stop or start)
  if not tokens[1] then return problem end
  local last, stop, expected = tokens[#tokens], problem.stop, tracker.expected
  local gap = offsets[#offsets] + #last
  local function lacks(missing)
    local completed = text:sub(1, gap - 1) .. missing .. text:sub(gap)
    if parser.reach(completed, start, types) <= stop + #missing then return false end
    problem.missing, problem.gap = missing, gap
    return true
  end
  -- Within a line, or before what is indented as a body, another token is more likely missing.
  local ends_line = text:sub(gap, stop):find "[\n}]" or stop > #text
  local lacks_body = expected["`{`"] and text:sub(stop - 1, stop - 1) ~= "\n"
  if expected["`;`"] and ends_line and not lacks_body and lacks ";" then
    problem.message, problem.offset = "syntax error: a `;` is missing here", gap
  elseif types[last] and expected["`.`"] and text:find("^[,)]", stop) and lacks "()" then
    local words = "syntax error: `%s` is a type; for an instance of it, write `%s()`"
    problem.message, problem.offset = words:format(last, last), offsets[#offsets]
  end
  return problem
end

return parser
