-- What each directive does. As in p4c, a `#` line that is no known directive is skipped.

local Chunk = require "p4spectec.p4.chunk"
local evaluate = require "p4spectec.p4.preprocessor.condition"
local macro = require "p4spectec.p4.preprocessor.macro"
local scanner = require "p4spectec.p4.preprocessor.scanner"

---@alias p4spectec.DirectiveHandler fun(run: p4spectec.Preprocessor, line: p4spectec.Directive)

---An open `#if`.
---@class p4spectec.Conditional
---@field line p4spectec.Directive
---@field skipping boolean whether the current branch is left out
---@field settled boolean whether all later branches are left out
---@field in_else? boolean

---These are obeyed even in text that is left out.
---@type table<string, p4spectec.DirectiveHandler>
local conditionals = {}

---@type table<string, p4spectec.DirectiveHandler>
local others = {}

local function macro_name(run, line)
  local token = line.tokens[1]
  if not (token and token.kind == "word") then
    run:reject(("expected the name of a macro after #%s"):format(line.directive), line.offset)
  end
  return token.text
end

local TESTS = {
  [""] = function(run, line)
    return evaluate(run.expander:expand_tokens(line.tokens, true), run.macros, run, line.offset)
  end,
  def = function(run, line)
    return run.macros[macro_name(run, line)] ~= nil
  end,
  ndef = function(run, line)
    return run.macros[macro_name(run, line)] == nil
  end,
}

local function innermost(run, line)
  local open = run.open[#run.open]
  if not open then run:reject(("#%s without #if"):format(line.directive), line.offset) end
  return open
end

local function next_branch(run, line, test)
  local open = innermost(run, line)
  if open.in_else then run:reject(("#%s after #else"):format(line.directive), line.offset) end
  open.skipping = open.settled or not test(run, line)
  open.settled = open.settled or not open.skipping
  return open
end

for suffix, test in pairs(TESTS) do
  conditionals["if" .. suffix] = function(run, line)
    table.insert(run.open, { line = line, settled = run:is_skipping() })
    next_branch(run, line, test)
  end
  conditionals["elif" .. suffix] = function(run, line)
    next_branch(run, line, test)
  end
end

local function always()
  return true
end

conditionals["else"] = function(run, line)
  next_branch(run, line, always).in_else = true
end

function conditionals.endif(run, line)
  innermost(run, line)
  table.remove(run.open)
end

function others.define(run, line)
  if not line.macro then
    local problem
    line.macro, problem = macro.define(line.tokens)
    if problem then run:reject(problem, line.offset) end
  end
  run.macros[line.macro.name] = line.macro
end

function others.undef(run, line)
  run.macros[macro_name(run, line)] = nil
end

local function header_name(text)
  local name = text:match '^"([^"]+)"'
  return name or text:match "^<([^>]+)>", name ~= nil
end

function others.include(run, line)
  local offset = line.tokens[1] and line.tokens[1].offset or line.offset
  local name, quoted = header_name(run.origin.scanned.text:sub(offset, line.stop - 1))
  if not name then
    name, quoted = header_name(scanner.spelling(run.expander:expand_tokens(line.tokens)))
  end
  if not name then run:reject('expected "FILE" or <FILE> after #include', offset) end
  run:include(name, quoted, offset)
end

local function line_number(token)
  return token and #token.text <= 10 and token.text:find "^%d+$" and tonumber(token.text)
end

function others.line(run, line)
  local number, name = table.unpack(run.expander:expand_tokens(line.tokens), 1, 2)
  if not line_number(number) then run:reject("expected a line number after #line", line.offset) end
  local origin = run.origin
  local current = Chunk.place_in(origin, line.stop - 1).line - origin.line_shift
  run.origin = {
    scanned = origin.scanned,
    name = name and name.kind == "string" and name.text:sub(2, -2):gsub("\\(.)", "%1")
      or origin.name,
    line_shift = line_number(number) - (current + 1),
  }
end

-- The marker `# 12 "file"`, which a C preprocessor leaves in its output.
others[""] = function(run, line)
  if line_number(line.tokens[1]) then others.line(run, line) end
end

function others.error(run, line)
  run:reject("#error " .. scanner.spelling(line.tokens), line.offset)
end

function others.warning(run, line)
  run:warn("#warning " .. scanner.spelling(line.tokens), line.offset)
end

function others.pragma(run, line)
  if scanner.spelling(line.tokens) == "once" then run:include_no_more() end
end

return { conditionals = conditionals, others = others }
