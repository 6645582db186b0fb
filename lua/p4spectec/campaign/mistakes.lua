-- What is wrong with the arguments of `campaign.run`, if anything.

local misuse = require "p4spectec.base.misuse"
local options = require "p4spectec.campaign.options"
local sorted_keys = require("p4spectec.base.json").sorted_keys

local function of_type(name)
  return {
    wanted = "a " .. name,
    holds = function(value)
      return type(value) == name
    end,
  }
end

local function is_count(value)
  return math.type(value) == "integer" and value > 0
end

local STRING, TABLE, BOOLEAN = of_type "string", of_type "table", of_type "boolean"
local COUNT = { wanted = "a whole number from 1", holds = is_count }

local VERDICT = {
  wanted = '"pass" or "fail"',
  holds = function(value)
    return value == "pass" or value == "fail"
  end,
}

local DURATION = {
  wanted = "a number above 0",
  holds = function(value)
    return type(value) == "number" and value > 0
  end,
}

local SHARD = {
  wanted = "{ i, n } with i from 1 to n",
  holds = function(value)
    return type(value) == "table"
      and is_count(value[1])
      and is_count(value[2])
      and value[1] <= value[2]
      and value[2] <= 1 << 31
  end,
}

local PATHS = {
  wanted = "a path or a list of paths",
  holds = function(value)
    return (pcall(misuse.expect, value, "paths", ""))
  end,
}

local TEST = {
  program = STRING,
  source = STRING,
  stf = STRING,
  commands = STRING,
  output = STRING,
  name = STRING,
  expect = VERDICT,
  rule = STRING,
  message = STRING,
  folder = STRING,
  group = STRING,
  options = TABLE,
  known = STRING,
  skip = STRING,
  generated = BOOLEAN,
}

local SETTINGS = {
  options = TABLE,
  jobs = COUNT,
  timeout = DURATION,
  memory = COUNT,
  shard = SHARD,
  known = TABLE,
  against = PATHS,
  checker = STRING,
  coverage = BOOLEAN,
  progress = BOOLEAN,
  on_result = of_type "function",
  command = STRING,
}

local function wrong_field(record, fields)
  if type(record) ~= "table" then return "expected a table, not a " .. type(record) end
  for name, value in pairs(record) do
    local field = fields[name]
    if not field then
      local known = table.concat(sorted_keys(fields), ", ")
      return ("there is no field `%s`; there are %s"):format(name, known)
    end
    if not field.holds(value) then return ("`%s` must be %s"):format(name, field.wanted) end
  end
end

local function is_plain(value, depth)
  if type(value) == "string" or type(value) == "boolean" then return true end
  if type(value) ~= "table" then return math.type(value) == "integer" end
  if depth == 0 or getmetatable(value) then return false end
  for key, member in pairs(value) do
    if not (is_plain(key, 0) and is_plain(member, depth - 1)) then return false end
  end
  return true
end

local function wrong_option(given, is_for_one_test)
  for name, value in pairs(given or {}) do
    if type(name) ~= "string" then return "`options` must be a table of named options" end
    if not is_plain(value, 1) then
      local message = "the option `%s` cannot be sent to a worker process: "
        .. "give a spec, a language, an architecture or externs as files"
      return message:format(name)
    end
    if is_for_one_test and (options.OF_LOAD[name] or name == "language") then
      return ("the option `%s` is one for the whole campaign"):format(name)
    end
  end
end

local function wrong_test(test)
  local wrong = wrong_field(test, TEST) or wrong_option(test.options, true)
  if wrong then return wrong end
  if test.program and test.source then return "give a `program` or a `source`, not both" end
  if test.expect == "pass" and (test.rule or test.message) then
    return "`rule` and `message` are for a test that must fail"
  end
  if test.stf and test.commands then return "give an `stf` or `commands`, not both" end
  if not (test.program or test.source or test.skip) then return "give a `program` or a `source`" end
end

---@param tests any
---@param settings any
---@return string? message
return function(tests, settings)
  if type(tests) ~= "table" or next(tests) and not tests[1] then
    return "expected a list of tests"
  end
  local wrong = wrong_field(settings, SETTINGS) or wrong_option(settings.options)
  if wrong then return "in the settings, " .. wrong end
  if settings.checker and (settings.against or settings.coverage) then
    return "in the settings, `checker` goes with neither `against` nor `coverage`"
  end
  for index, test in ipairs(tests) do
    wrong = wrong_test(test)
    if wrong then return ("in test %d, %s"):format(index, wrong) end
  end
end
