-- The parser that a specification's `syntax` definitions describe; see docs/grammars.md.

local copy = require "p4spectec.base.copy"
local failure = require "p4spectec.base.failure"
local interruption = require "p4spectec.base.interruption"
local lexer = require "p4spectec.language.lexer"
local lpeg = require "lpeg"
local misuse = require "p4spectec.base.misuse"
local precedence = require "p4spectec.language.precedence"
local productions = require "p4spectec.language.productions"
local specs = require "p4spectec.spec"
local syntax_error = require "p4spectec.language.syntax_error"

---@class p4spectec.Grammar
---@field start string the type of a program
---@field skip? userdata an LPeg pattern for white space or a comment
---@field tokens? table<string, userdata> by the name of a silent atom or of a type
---@field precedence? string[][] the loosest first

---A text's value, and what a later text needs to go on from it.
---@class p4spectec.Phrase
---@field value p4spectec.Value
---@field production integer
---@field marks p4spectec.Value

local parser = {}

---Raises a failure (see `failure.catch`) if there is no such grammar.
---@param spec p4spectec.Spec
---@param start string
---@param is_class table<string, any> the silent atoms and types that are classes of tokens
---@param levels string[][] the precedences
---@return p4spectec.Productions
function parser.productions(spec, start, is_class, levels)
  local ranks, problem = precedence.read(levels)
  if not ranks then failure.give_up(problem) end
  local engine = specs.internals(spec)
  local number = engine:type_named(start)
  if not number then failure.give_up(("`start` names no type: `%s`"):format(start)) end
  return productions.derive(engine, number, is_class, ranks)
end

local function refusal(derived, text, tokens, ending, details)
  if ending == "stuck" then
    return syntax_error.stuck(derived, text, tokens, details), details.offset, nil, details
  elseif ending == "ambiguous" then
    local offset = syntax_error.offset(tokens, details[1][1])
    return syntax_error.ambiguous(derived, text, tokens, details), offset
  end
  return "the text has too many readings to follow; is a precedence missing?", details.offset, true
end

local function with_token(tokens, index, token)
  local first = 3 * index - 2
  local all = table.move(token, 1, 3, first, table.move(tokens, 1, first - 1, 1, {}))
  return table.move(tokens, first, #tokens, first + 3, all)
end

---Gives a function that parses the tokens of a text, whose positions are `base` plus their offsets.
---That gives a phrase; or nil, a message, an offset, whether it is a limit, and if no token fitted
---the details that `syntax_error.stuck` takes.
---@param spec p4spectec.Spec
---@param derived p4spectec.Productions
---@return fun(text: string, tokens: any[], base: integer, before: p4spectec.Phrase?): ...
function parser.of(spec, derived)
  local engine = specs.internals(spec)
  local automaton = engine:automaton(derived.parts, derived.all)
  local function run(tokens, base, before)
    return engine:parse(automaton, tokens, base, before.production, before.value, before.marks)
  end
  return function(text, tokens, base, before)
    local finished, ending, result, value, marks = pcall(run, tokens, base, before or {})
    if not finished then
      interruption.pass(ending)
      return nil, misuse.words(ending), syntax_error.offset(tokens, tokens[0] or 1), true
    end
    if ending == "parsed" then return { production = result, value = value, marks = marks } end
    local gap = ending == "stuck" and syntax_error.line_end(derived, text, tokens, result)
    if gap and derived.literals[";"] then
      local completed = with_token(tokens, result.token, { gap, derived.literals[";"], false })
      local _, outcome, stuck = interruption.pcall(run, completed, base, before or {})
      if outcome == "parsed" or outcome == "stuck" and stuck.token > result.token + 1 then
        return nil, "syntax error: a `;` is missing here", gap
      end
    end
    return nil, refusal(derived, text, tokens, ending, result)
  end
end

local function check(holds, format, ...)
  if not holds then failure.give_up(format:format(...)) end
end

local FIELDS = { start = true, skip = true, tokens = true, precedence = true }

local function check_fields(grammar)
  check(type(grammar) == "table", "a grammar must be a table, not %s", type(grammar))
  for key in pairs(grammar) do
    check(FIELDS[key], "a grammar has no field `%s`; it has precedence, skip, start, tokens", key)
  end
  check(type(grammar.start) == "string", "`start` must be the name of the type of a program")
  check(grammar.skip == nil or lpeg.type(grammar.skip), "`skip` must be an LPeg pattern")
  for _, key in ipairs { "tokens", "precedence" } do
    check(grammar[key] == nil or type(grammar[key]) == "table", "`%s` must be a table", key)
  end
  for name, pattern in pairs(grammar.tokens or {}) do
    check(type(name) == "string", "a key of `tokens` must name a silent atom or a type")
    check(lpeg.type(pattern), "`tokens.%s` must be an LPeg pattern, not a %s", name, type(pattern))
  end
end

---A name that the grammar never meets is most likely misspelt.
local function check_names(grammar, derived)
  for name in pairs(grammar.tokens or {}) do
    local words = "`tokens` has `%s`, which is no silent atom or type within `%s`"
    check(derived.classes[name], words, name, grammar.start)
  end
  for _, level in pairs(grammar.precedence or {}) do
    for i = 2, #level do
      local is_known = derived.literals[level[i]] or level[i] == precedence.SIDE_BY_SIDE
      local words = "`precedence` has `%s`, which is no keyword or symbol within `%s`"
      check(is_known, words, level[i], grammar.start)
    end
  end
end

local function derive(spec, grammar)
  check_fields(grammar)
  local patterns = copy(lexer.PRIMITIVES, copy(grammar.tokens or {}))
  local derived = parser.productions(spec, grammar.start, patterns, grammar.precedence or {})
  check_names(grammar, derived)
  local scan = lexer.new(derived, patterns, grammar.skip)
  local parse = parser.of(spec, derived)
  return function(text)
    local scanned, tokens = interruption.pcall(scan, text)
    if not scanned then
      return nil, "a pattern of the grammar failed: " .. tostring(tokens), 1, true
    end
    local phrase, message, offset, is_limit = parse(text, tokens, 0)
    if phrase then return phrase.value end
    return nil, message, offset, is_limit
  end
end

---The parser gives the value of a text, with byte offsets as positions. Or it gives nil, a message,
---an offset, and true if the fault is not the text's.
---@param spec p4spectec.Spec
---@param grammar p4spectec.Grammar
---@return (fun(text: string): p4spectec.Value?, string?, integer?, boolean?)? parse
---@return string? problem
function parser.derive(spec, grammar)
  local parse, problem = failure.catch(derive, spec, grammar)
  return parse, problem and problem.message
end

return parser
