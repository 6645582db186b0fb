-- Seeded random tests: collections against naive models, and the interpreters against each other.

local generate = require "tests.engine.generate"
local helper = require "tests.engine.helper"

local random = math.random
local ROUNDS = tonumber(os.getenv "P4SPECTEC_ROUNDS") or 1

local spec = helper.load [[
builtin dec $union_set<T>(set<T>, set<T>) : set<T>
builtin dec $diff_set<T>(set<T>, set<T>) : set<T>
builtin dec $intersect_set<T>(set<T>, set<T>) : set<T>
builtin dec $distinct_<T>(T*) : bool
builtin dec $bitacc(int, int, int) : int
dec $slices(nat, nat, nat) : bool
def $slices(m, k_low, k) = ($bitacc(m, $(k_low + k - 1), k_low) = $(m / 2 ^ k_low \ 2 ^ k))
dec $commutes(nat, nat) : bool  def $commutes(m, k) = ($(m * k + k) = $(k + k * m))
dec $cons(nat, nat*) : nat*  def $cons(m, k*) = m :: k*
dec $append(nat*, nat) : nat*  def $append(k*, m) = k* ++ [m]
dec $join(nat*, nat*) : nat*  def $join(m*, k*) = m* ++ k*
dec $slice(nat*, nat, nat) : nat*  def $slice(m*, k, k') = m*[k : k']
dec $set(nat*, nat, nat) : nat*  def $set(m*, k, k') = m*[[k] = k']
]]

local function random_numbers(count, bound)
  local numbers = {}
  for index = 1, count do
    numbers[index] = random(bound)
  end
  return numbers
end

local function joined(left, right)
  return table.move(right, 1, #right, #left + 1, table.move(left, 1, #left, 1, {}))
end

local LIST_STEPS = {
  function(list, model)
    return spec:call("cons", 7, list), joined({ 7 }, model)
  end,
  function(list, model)
    return spec:call("append", list, 8), joined(model, { 8 })
  end,
  function(list, model)
    local more = random_numbers(random(0, 200), 99)
    if random(2) == 1 then return spec:call("join", list, more), joined(model, more) end
    return spec:call("join", more, list), joined(more, model)
  end,
  function(list, model)
    local first = random(0, #model // 8)
    local count = #model - first - random(0, #model // 8)
    return spec:call("slice", list, first, count),
      table.move(model, first + 1, first + count, 1, {})
  end,
  function(list, model)
    if #model == 0 then return list, model end
    local copy, index = joined(model, {}), random(#model)
    copy[index] = 0
    return spec:call("set", list, index - 1, 0), copy
  end,
}

local function sorted_members(members)
  local list = {}
  for member in pairs(members) do
    table.insert(list, member)
  end
  table.sort(list)
  return list
end

local function members_of(list)
  local members = {}
  for _, member in ipairs(list) do
    members[member] = true
  end
  return members
end

describe("random", function()
  before_each(function()
    math.randomseed(20)
  end)

  it("lists agree with arrays, and equal and hash alike however they were built", function()
    local list, model = spec:value("nat*", {}), {}
    for _ = 1, 400 * ROUNDS do
      list, model = LIST_STEPS[random(#LIST_STEPS)](list, model)
      assert.equal(table.concat(model, " "), table.concat(list:to_lua(), " "))
      assert.is_false(spec:call("distinct_<nat*>", { list, model }))
    end
  end)

  it("the short ways with long numbers agree with the general ones", function()
    for _ = 1, 600 * ROUNDS do
      local words = { "0x0" }
      for index = 2, random(1, 9) do
        words[index] = ("%08x"):format(({ 0, 0xFFFFFFFF, random(0, 0xFFFFFFFF) })[random(3)])
      end
      local number = table.concat(words)
      assert.is_true(spec:call("slices", number, random(0, 200), random(0, 200)), number)
      assert.is_true(spec:call("commutes", number, random(0) >> random(1, 64)), number)
    end
  end)

  it("maps agree with association lists, and old versions stay as they were", function()
    local map, keys, values = spec:value("map<text, nat>", {}), {}, {}
    local old, old_text
    for step = 1, 3000 * ROUNDS do
      local key = "key" .. random(1500)
      assert.equal(values[key], map:get(key))
      if not values[key] then table.insert(keys, key) end
      map, values[key] = map:put(key, step), step
      if step % 500 == 0 then map = spec:value("map<text, nat>", map:to_lua()) end
      if step == 700 then
        old, old_text = map, tostring(map)
      end
    end
    for index, pair in ipairs(map:to_lua()) do
      assert.same({ keys[index], values[keys[index]] }, pair)
    end
    assert.equal(old_text, tostring(old))
  end)

  it("sets agree with tables", function()
    local set, model = spec:value("set<nat>", {}), {}
    for _ = 1, 200 * ROUNDS do
      local other = random_numbers(random(2) == 1 and random(0, 5) or random(600), 800)
      local operation = ({ "union", "union", "diff", "intersect" })[random(#other > 5 and 4 or 3)]
      local others, members = members_of(other), {}
      for member = 1, 800 do
        local mine, theirs = model[member], others[member]
        local keep =
          { union = mine or theirs, diff = mine and not theirs, intersect = mine and theirs }
        members[member] = keep[operation] or nil
      end
      set, model = spec:call(operation .. "_set<nat>", set, other), members
      assert.equal(table.concat(sorted_members(model), " "), table.concat(set:to_lua(), " "))
    end
  end)

  it("specifications give the same results in IL and SL, and these print and parse back", function()
    local seen = { value = 0, failure = 0, error = 0 }
    local function outcome(subject, name, left, right)
      local result, failure =
        subject:call(name, subject:value("tree", left), subject:value("tree", right))
      local kind = result and "value" or failure.kind
      seen[kind] = seen[kind] + 1
      if result then assert.equal(result, subject:value("tree", tostring(result))) end
      return result and tostring(result) or kind
    end
    for _ = 1, 40 * ROUNDS do
      local text, names = generate.spec()
      for _, det in ipairs { false, true } do
        local sl, il = helper.load(text, { det = det }), helper.load(text, { det = det, il = true })
        for _ = 1, 30 do
          local name, left, right = names[random(#names)], generate.tree(), generate.tree()
          local context = ("%s(%s, %s) in\n%s"):format(name, left, right, text)
          assert.equal(outcome(il, name, left, right), outcome(sl, name, left, right), context)
        end
      end
    end
    assert.is_true(seen.value > 500 and seen.failure > 500 and seen.error > 100)
  end)
end)
