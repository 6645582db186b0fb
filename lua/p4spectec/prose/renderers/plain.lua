-- Plain text, and the English of every renderer: the others inherit from this one and add markup.
-- Punctuation that could be markup in some format goes through the template `symbol`.

local copy = require "p4spectec.base.copy"
local sentences = require "p4spectec.prose.sentences"
local tex = require "p4spectec.prose.tex"

---@type prose.Renderer
local plain = {
  -- Steps
  let = "Let {pattern} be {value}.",
  destructure = "Let {targets} be {fields} of {value}.",
  named_field = "the {name}",
  rule = "Let {outputs} be the result of {inputs}.",
  result = "Return {outputs}.",
  ["return"] = "Return {value}.",
  failure = "Fail.",
  collected_list = "{whole} be the list",
  collected_option = "{whole} be the option",
  range = "{element} in {whole}",

  -- Conditions
  ["and"] = "{left} and {right}",
  ["or"] = "{left} or {right}",
  implies = "if {left}, then {right}",
  equivalent = "{left} if and only if {right}",
  negation = "it is not so that {condition}",
  less = "{left} is less than {right}",
  less_or_equal = "{left} is at most {right}",
  greater = "{left} is greater than {right}",
  greater_or_equal = "{left} is at least {right}",
  is_true = "{subject} is true",
  is_false = "{subject} is false",
  is_in = "{element} is in {list}",
  not_in = "{element} is not in {list}",
  is_one_of = "{subject} is {choices}",
  is_none_of = "{subject} is neither {choices}",
  has_type = "{subject} is {noun}",
  lacks_type = "{subject} is not {noun}",
  is_case = "{subject} is {shape}",
  matches = "{subject} has the form {shape}",
  mismatches = "{subject} is not {shape}",
  is_empty = "{subject} is empty",
  is_not_empty = "{subject} is not empty",
  has_length = "{subject} has length {length}",
  is_none = "{subject} is absent",
  is_defined = "{subject} is present",
  exists = "{subject} exists",
  called = "{condition} (call it {name})",
  with_known = "{condition} (with the same {names})",
  provided = "{condition} and {proviso}",
  holds = "{judgement} holds",
  fails = "{judgement} does not hold",
  succeeds = "{subject} succeeds",
  gives = "{subject} gives {outputs}",

  -- Other expressions in words
  truth = "whether {condition}",
  concatenation = "{left} followed by {right}",
  length = "the length of {operand}",
  unwrapped = "{operand}, which must be present",
  result_of = "the result of {inputs}",

  -- Code
  variable = "{name}",
  literal = "{text}",
  string = '"{text}"',
  absent = "none",
  group = "({content})",
  tuple = "({items})",
  entry = "{name} {value}",
  operation = "{left} {operator} {right}",
  prefix = "{operator}{operand}",

  -- Definitions
  definition = "{content}",
  rule_group = "{heading}:\n{body}",
  fallback_group = "{heading}, where no other rule applies:\n{body}",
  title = "{title}:\n\n* {description}",
  relation_title = "{title}:\n\n* {inputs} gives {outputs}.",
  signature = "{title}: {notation}",
  group_source = "{listing}",
  table_source = "{listing}",
  inference = "{name}: {conclusion}, given {premises}",

  -- PL has these no longer, but a user's renderer may set them or make such nodes.
  first_try = "Either:{body}",
  next_try = "Or:{body}",
  short_return = " return {value}.",

  -- Markup, of which plain text has none
  symbol = "{text}",
  atom = "{text}",
  token = "{text}",
  code = "{content}",
  formula = "{content}",
  link = "{content}",
  label = "",
  line_break = " ",
}

local function symbol(r, text)
  return r { kind = "symbol", text = text }
end

local function enclosed(r, opener, text, closer)
  return symbol(r, opener) .. text .. symbol(r, closer)
end

function plain.text(node)
  return (node.text:gsub("[\0-\31\127]", " "))
end

function plain.phrase(node, r)
  local text = r:join(node.parts)
  return node.parts[1] and node.parts[1].kind == "line_break" and text:gsub("^ ", "") or text
end

function plain.capital(node, r)
  return (r(node.content):gsub("^%l", string.upper))
end

function plain.series(node, r)
  local items, word = node.items, (node.conjunction or "and") .. " "
  if #items < 3 then return r:join(items, " " .. word) end
  return r:join(table.move(items, 1, #items - 1, 1, {}), ", ") .. ", " .. word .. r(items[#items])
end

plain.choices = plain.series

local CONSTANTS = { literal = true, string = true, atom = true, notation = true }

for kind, verb in pairs { equal = " is ", not_equal = " is not " } do
  plain[kind] = function(node, r)
    local is_constant = node.right.kind == "code" and CONSTANTS[node.right.content.kind]
    return r(node.left) .. verb .. (is_constant and "" or "equal to ") .. r(node.right)
  end
end

function plain.update(node, r)
  local joint = node.base.kind == "update" and " and " or " with "
  return r(node.base) .. joint .. r(node.path) .. " set to " .. r(node.value)
end

-- Iteration

local function is_optional(ranges)
  return ranges.items[1].sign == "?"
end

---Several lists advance together.
function plain.rounds(node, r)
  local ranges = node.ranges.items
  local others = { kind = "series", items = table.move(ranges, 2, #ranges, 1, {}) }
  return r(ranges[1]) .. (ranges[2] and " and the corresponding " .. r(others) or "")
end

function plain.for_each(node, r)
  if is_optional(node.ranges) then
    return "if " .. r(node.ranges.items[1].whole) .. " is present"
  end
  return "for each " .. r { kind = "rounds", ranges = node.ranges }
end

function plain.for_all(node, r)
  local rounds = r { kind = "for_each", ranges = node.ranges }
  return r(node.condition)
    .. (is_optional(node.ranges) and " whenever" .. rounds:gsub("^if", "") or " " .. rounds)
end

function plain.each(node, r)
  local text = r(node.body) .. ", " .. r { kind = "for_each", ranges = node.ranges }
  return is_optional(node.ranges) and "(" .. text .. ", else none)" or enclosed(r, "[", text, "]")
end

-- Code

function plain.wildcard(_, r)
  return symbol(r, "_")
end

plain.hole = plain.wildcard

function plain.empty(_, r)
  return enclosed(r, "[", "", "]")
end

local IS_ENCLOSED =
  { variable = true, wildcard = true, iteration = true, tuple = true, link = true, call = true }

function plain.iteration(node, r)
  local is_enclosed = IS_ENCLOSED[node.body.kind] and (node.body.kind ~= "link" or r:inside "code")
  local body = is_enclosed and node.body or { kind = "group", content = node.body }
  return r(body) .. r { kind = "iterator", sign = node.sign }
end

function plain.iterator(node, r)
  return symbol(r, node.sign)
end

function plain.notation(node, r)
  return r:join(node.parts, " ")
end

plain.shape = plain.notation

function plain.list(node, r)
  return enclosed(r, "[", r:join(node.items, ", "), "]")
end

function plain.record(node, r)
  return enclosed(r, "{", r:join(node.entries, ", "), "}")
end

function plain.field(node, r)
  return (node.base and r(node.base) .. "." or "") .. r(node.name)
end

local function subscripted(node, r, text)
  return (node.base and r(node.base) or "") .. enclosed(r, "[", text, "]")
end

function plain.index(node, r)
  return subscripted(node, r, r(node.index))
end

function plain.slice(node, r)
  return subscripted(node, r, r(node.start) .. " : " .. r(node.length))
end

function plain.replacement(node, r)
  return subscripted(node, r, r(node.path) .. " = " .. r(node.value))
end

function plain.call(node, r)
  local types, arguments = r:join(node.type_arguments, ", "), r:join(node.arguments, ", ")
  return r(node.name)
    .. (node.type_arguments[1] and enclosed(r, "<", types, ">") or "")
    .. (node.arguments[1] and "(" .. arguments .. ")" or "")
end

-- Steps

function plain.check(node, r)
  local demand = sentences.demand(node.condition, r, not node.is_clause)
  return (demand or (node.is_clause and "check that " or "Check that ") .. r(node.condition)) .. "."
end

local function leading_to(opening, body, r)
  local step = sentences.sole_step(body)
  return opening .. (step and ", " .. sentences.clause(step, r) or ":" .. r(body))
end

plain["if"] = function(node, r)
  return leading_to("If " .. r(node.condition), node.body, r)
end

function plain.else_if(node, r)
  return leading_to("Otherwise, if " .. r(node.condition), node.body, r)
end

plain["else"] = function(node, r)
  return leading_to("Otherwise", node.body, r)
end

plain.otherwise = plain["else"]

for kind, plainer in pairs {
  check_let = "check",
  if_let = "if",
  else_if_let = "else_if",
  let_judgement = "rule",
} do
  plain[kind] = function(node, r)
    return r(copy(node, { kind = plainer }))
  end
end

function plain.success(node, r)
  local is_alone = r:inside "block" == 1 and not node.is_clause
  return is_alone and "Nothing more is required." or "Succeed."
end

function plain.try(node, r)
  local step = sentences.sole_step(node.body)
  if step and step.kind ~= "check" and sentences.is_ours(step.kind, r) then
    return "Try to " .. sentences.clause(step, r):gsub("%.$", "") .. "; if that fails, go on."
  end
  return "Try these steps; if one fails, go on after them:" .. r(node.body)
end

function plain.block(node, r)
  local lines = {}
  for index, step in ipairs(node.steps) do
    local number = index .. ". "
    lines[index] = "\n" .. number .. r(step):gsub("\n", "\n" .. (" "):rep(#number))
  end
  return table.concat(lines)
end

plain["repeat"] = function(node, r)
  local text = sentences.clause(node.step, r)
  for _, loop in ipairs(node.loops) do
    text = r(loop) .. ", " .. text
  end
  return (text:gsub("^%l", string.upper))
end

-- Definitions

function plain.when(node, r)
  return r(node.condition) .. (node.is_always and "" or " if these steps succeed")
end

function plain.notation_title(node, r)
  return r(node.signature) .. (node.summary and "\n\n* " .. r(node.summary) .. "." or "")
end

plain["function"] = function(node, r)
  return r(node.heading) .. (node.body.kind == "block" and ":\n" or ":") .. r(node.body)
end

function plain.table(node, r)
  return r(node.heading) .. ":\n\n" .. r:join(node.rows, "\n")
end

plain.row = "* For {patterns}: {result}"

function plain.listing(node)
  return node.text
end

function plain.formulas(node)
  return tex.formulas(node.items)
end

local function frame(node, r)
  return r:join(node.labels or {}) .. r:join(node.definitions, "\n\n")
end

for _, name in ipairs { "grammar", "source", "title", "prose", "table", "latex" } do
  plain[name .. "_frame"] = frame
end

return plain
