-- Random well-typed P4 expressions, each with its meaning in the model.
--
-- A type is { width, signed }. A node has its `text`, and `run(frame)` gives its value; that of an
-- l-value gives a function that reads it and one that writes it. A scope lists the `variables` and
-- `functions` that a node may use, and the `types` that its program favours.

local model = require "tests.evaluation.model"

local random = math.random

local expressions = {}

local WIDTHS = { 0, 1, 2, 3, 7, 8, 9, 16, 31, 32, 33, 48, 60, 61, 62, 63, 64, 65, 127, 128, 129 }
local WIDER_THAN_BUILTINS = 2049

local function pick(list)
  return list[random(#list)]
end

---A random key of a table, and its value.
local function pick_pair(operators)
  local keys = {}
  for key in pairs(operators) do
    keys[#keys + 1] = key
  end
  table.sort(keys)
  local key = pick(keys)
  return key, operators[key]
end

local function node(run, format, ...)
  local texts = {}
  for index, part in ipairs { ... } do
    texts[index] = type(part) == "table" and part.text or part
  end
  return { text = format:format(table.unpack(texts)), run = run }
end

local function new_type(width, signed)
  signed = signed and width > 0
  local text = (signed and "int<%d>" or "bit<%d>"):format(width)
  return { width = width, signed = signed, text = text }
end

local function random_type()
  return new_type(random(60) == 1 and WIDER_THAN_BUILTINS or pick(WIDTHS), random(2) == 1)
end

local function some_type(scope)
  return random(4) == 1 and random_type() or pick(scope.types)
end

local function zero(kind)
  return model.from_integer(kind.width, kind.signed, 0)
end

local function constant(value, text)
  return node(function()
    return value
  end, "%s", text)
end

-- Literals

---Most are near 0, or near either end of the signed or the unsigned range.
local function random_value(kind)
  local fill, top, noisy = random(0, 1), random(0, 1), random(3) == 1 and kind.width or 2
  return model.new(kind.width, kind.signed, function(index)
    return index <= noisy and random(0, 1) or index == kind.width and top or fill
  end)
end

local function literal(kind, value)
  value = value or random_value(kind)
  local digits = model.text(model.cast(value, kind.width, false))
  return constant(value, ("%d%s%s"):format(kind.width, kind.signed and "s" or "w", digits))
end

---An `int` of any size and sign, which its context casts.
local function integer_for(kind)
  local value = random_value(new_type(pick(WIDTHS), true))
  return constant(model.cast(value, kind.width, kind.signed), "(" .. model.text(value) .. ")")
end

local function small(most)
  local kind = new_type(pick { 12, 32, 64, 70 }, false)
  return literal(kind, model.from_integer(kind.width, false, random(0, most)))
end

-- L-values

local number, condition

local function unsigned(scope, depth, most)
  if random(3) == 1 then return number(scope, new_type(pick { 1, 2, 3, 7, 64 }, false), depth) end
  return small(most)
end

---A number that the checker cannot know, and so does not hold against a bound.
local function opaque(scope, depth, most)
  local inner = unsigned(scope, depth, most)
  return node(inner.run, "same(%s)", inner)
end

local function element(scope, variable, depth)
  local index = opaque(scope, depth, variable.size)
  return node(function(frame)
    local at = model.count(index.run(frame), variable.size)
    local name = at < variable.size and variable.name .. "[" .. at or "nowhere"
    return function()
      return at < variable.size and frame[name] or zero(variable.type)
    end, function(value)
      frame[name] = value
    end
  end, variable.form, variable.name, index)
end

local function whole(scope, variable, depth)
  if variable.size then return element(scope, variable, depth) end
  return node(function(frame)
    return function()
      return frame[variable.name]
    end, function(value)
      frame[variable.name] = value
    end
  end, "%s", variable.name)
end

---The lowest bit of a slice, and the text between its brackets.
local function slice_bounds(scope, kind, width, depth)
  local low = random(0, kind.width - width)
  local bounds = pick {
    ("%d:%d"):format(low + width - 1, low),
    ("%d +: %d"):format(low, width),
    false,
  }
  if bounds then return constant(model.from_integer(32, false, low), bounds) end
  local varying = opaque(scope, depth, kind.width + 1)
  return node(varying.run, "%s +: %d", varying, width)
end

local function slice_of(scope, variable, width, depth)
  local base, bounds =
    whole(scope, variable, depth), slice_bounds(scope, variable.type, width, depth)
  return node(function(frame)
    local read, write = base.run(frame)
    local low = model.count(bounds.run(frame), variable.type.width)
    return function()
      return model.slice(read(), low, width)
    end, function(value)
      write(model.replace_slice(read(), low, value))
    end
  end, "%s[%s]", base, bounds)
end

local function variable_for(scope, kind, writable)
  local found = {}
  for _, variable in ipairs(scope.variables) do
    local has_slice = writable and not kind.signed and kind.width > 0
    local fits = variable.type.text == kind.text or has_slice and variable.type.width > kind.width
    if fits and not (writable and variable.read_only) then found[#found + 1] = variable end
  end
  return found[1] and pick(found)
end

---An l-value of the type, if the scope has one.
local function lvalue(scope, kind, depth)
  local variable = variable_for(scope, kind, true)
  if not variable then return nil end
  if variable.type.text == kind.text then return whole(scope, variable, depth) end
  return slice_of(scope, variable, kind.width, depth)
end

-- Calls

local function shuffled(list)
  local result = {}
  for index, item in ipairs(list) do
    table.insert(result, random(index), item)
  end
  return result
end

local function run_call(callee, parameters, arguments, frame)
  local inner, writes = callee.frame(frame), {}
  for index, parameter in ipairs(parameters) do
    local value, write = arguments[index].run(frame)
    if parameter.direction ~= "in" then
      value = parameter.direction == "inout" and value() or zero(parameter.type)
      writes[index] = write
    end
    inner[parameter.name] = value
  end
  local signal, result = callee.body.run(inner)
  for index, parameter in ipairs(parameters) do
    if writes[index] then writes[index](inner[parameter.name]) end
  end
  return result, signal
end

---A call whose `run` also gives the signal that ended the body. Nil if the scope lacks an l-value.
local function call(scope, callee, depth)
  local is_named, arguments, texts = random(3) == 1, {}, {}
  local parameters = is_named and shuffled(callee.parameters) or callee.parameters
  for index, parameter in ipairs(parameters) do
    arguments[index] = (parameter.read_only and number or lvalue)(scope, parameter.type, depth)
    if not arguments[index] then return nil end
    texts[index] = (is_named and parameter.name .. " = " or "") .. arguments[index].text
  end
  return node(function(frame)
    return run_call(callee, parameters, arguments, frame)
  end, "%s(%s)", callee.name, table.concat(texts, ", "))
end

-- Numbers. Each form gives nil where it cannot make the type.

local function unary(format, operand, apply)
  return node(function(frame)
    return (apply((operand.run(frame))))
  end, format, operand)
end

local function binary(left, operator, right, apply)
  return node(function(frame)
    local first = left.run(frame)
    return apply(first, (right.run(frame)))
  end, "(%s %s %s)", left, operator, right)
end

local function converted(operand, kind)
  return unary("((" .. kind.text .. ")%s)", operand, function(value)
    return model.cast(value, kind.width, kind.signed)
  end)
end

local function operands(scope, kind, depth)
  local pair = { number(scope, kind, depth), number(scope, kind, depth) }
  if random(4) == 1 then pair[random(2)] = integer_for(kind) end
  return table.unpack(pair)
end

local FORMS = {}

function FORMS.variable(scope, kind, depth)
  local variable = variable_for(scope, kind, false)
  return variable
    and unary("%s", whole(scope, variable, depth), function(read)
      return read()
    end)
end

function FORMS.unary(scope, kind, depth)
  local operator, apply = pick_pair(model.UNARY)
  return unary("(" .. operator .. "%s)", number(scope, kind, depth), apply)
end

function FORMS.arithmetic(scope, kind, depth)
  local operator, apply = pick_pair(model.ARITHMETIC)
  local left, right = operands(scope, kind, depth)
  return binary(left, operator, right, apply)
end

FORMS.more_arithmetic = FORMS.arithmetic

function FORMS.shift(scope, kind, depth)
  local operator, apply = pick_pair(model.SHIFTS)
  return binary(number(scope, kind, depth), operator, unsigned(scope, depth, kind.width + 1), apply)
end

function FORMS.resize(scope, kind, depth)
  local from = new_type(some_type(scope).width, kind.signed)
  return from.signed == kind.signed and converted(number(scope, from, depth), kind)
end

function FORMS.reinterpret(scope, kind, depth)
  return converted(number(scope, new_type(kind.width, not kind.signed), depth), kind)
end

function FORMS.from_boolean(scope, kind, depth)
  local bit = unary("(bit<1>)%s", condition(scope, depth), function(truth)
    return model.from_integer(1, false, truth and 1 or 0)
  end)
  return not kind.signed and converted(bit, kind)
end

function FORMS.concatenation(scope, kind, depth)
  local left = new_type(random(kind.signed and 1 or 0, kind.width), kind.signed)
  local right = new_type(kind.width - left.width, random(2) == 1)
  return binary(number(scope, left, depth), "++", number(scope, right, depth), model.concatenate)
end

function FORMS.slice(scope, kind, depth)
  local from = some_type(scope)
  if kind.signed or kind.width == 0 or from.width < kind.width then return nil end
  local base, bounds = number(scope, from, depth), slice_bounds(scope, from, kind.width, depth)
  return node(function(frame)
    local value = base.run(frame)
    return model.slice(value, model.count(bounds.run(frame), from.width), kind.width)
  end, "(%s)[%s]", base, bounds)
end

function FORMS.choice(scope, kind, depth)
  local test, yes, no = condition(scope, depth), operands(scope, kind, depth)
  return node(function(frame)
    return (test.run(frame) and yes or no).run(frame)
  end, "(%s ? %s : %s)", test, yes, no)
end

function FORMS.call(scope, kind, depth)
  for _, callee in ipairs(shuffled(scope.functions)) do
    if callee.type.text == kind.text then return call(scope, callee, depth) end
  end
end

FORMS.another_call = FORMS.call

function number(scope, kind, depth)
  if depth < 0 then return literal(kind) end
  local form = depth == 0 and FORMS.variable or select(2, pick_pair(FORMS))
  return form(scope, kind, depth - 1) or FORMS.variable(scope, kind, depth - 1) or literal(kind)
end

-- Conditions

local function logical(scope, depth)
  local left, right, is_and = condition(scope, depth), condition(scope, depth), random(2) == 1
  return node(function(frame)
    if left.run(frame) ~= is_and then return not is_and end
    return right.run(frame)
  end, "(%s %s %s)", left, is_and and "&&" or "||", right)
end

function condition(scope, depth)
  local form = depth > 0 and random(6) or 6
  if form <= 2 then return logical(scope, depth - 1) end
  if form == 3 then
    return unary("(!%s)", condition(scope, depth - 1), function(truth)
      return not truth
    end)
  end
  local operator, apply = pick_pair(model.COMPARISONS)
  local left, right = operands(scope, some_type(scope), depth)
  return binary(left, operator, right, apply)
end

expressions.pick, expressions.pick_pair, expressions.node = pick, pick_pair, node
expressions.type, expressions.random_type, expressions.zero = new_type, random_type, zero
expressions.literal, expressions.unsigned, expressions.lvalue = literal, unsigned, lvalue
expressions.number, expressions.condition, expressions.call = number, condition, call

return expressions
