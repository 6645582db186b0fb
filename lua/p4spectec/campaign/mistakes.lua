-- What is wrong with the arguments of `campaign.run`, if anything.

local misuse = require "p4spectec.base.misuse"
local options = require "p4spectec.campaign.options"

local TEST = {
  program = "string",
  source = "string",
  stf = "string",
  commands = "string",
  output = "string",
  name = "string",
  expect = true,
  rule = "string",
  message = "string",
  folder = "string",
  group = "string",
  options = "table",
  known = "string",
  skip = "string",
  generated = "boolean",
}

local SETTINGS = {
  options = "table",
  jobs = "positive",
  timeout = "number",
  memory = "positive",
  shard = true,
  known = "table",
  against = "paths",
  checker = "string",
  coverage = "boolean",
  progress = "boolean",
  on_result = "function",
  command = "string",
}

local function wrong_field(record, fields, what)
  local fits, problem = pcall(misuse.expect_fields, record, fields, what)
  return not fits and misuse.words(problem) or nil
end

local function is_shard(value)
  if type(value) ~= "table" then return false end
  local index, count = value[1], value[2]
  if math.type(index) ~= "integer" or math.type(count) ~= "integer" then return false end
  return 1 <= index and index <= count and count <= 1 << 31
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
  local wrong = wrong_field(test, TEST, "a test") or wrong_option(test.options, true)
  if wrong then return wrong end
  if test.expect ~= nil and test.expect ~= "pass" and test.expect ~= "fail" then
    return '`expect` must be "pass" or "fail"'
  end
  if test.program and test.source then return "give a `program` or a `source`, not both" end
  if test.expect == "pass" and (test.rule or test.message) then
    return "`rule` and `message` are for a test that must fail"
  end
  if test.stf and test.commands then return "give an `stf` or `commands`, not both" end
  if not (test.program or test.source or test.skip) then return "give a `program` or a `source`" end
end

local function wrong_settings(settings)
  local wrong = wrong_field(settings, SETTINGS, "the table") or wrong_option(settings.options)
  if wrong then return wrong end
  local is_timely = not settings.timeout or settings.timeout > 0
  if not is_timely then return "`timeout` must be a number above 0" end
  if settings.shard ~= nil and not is_shard(settings.shard) then
    return "`shard` must be { i, n } with i from 1 to n"
  end
  if settings.checker and (settings.against or settings.coverage) then
    return "`checker` goes with neither `against` nor `coverage`"
  end
end

---@param tests any
---@param settings any
---@return string? message
return function(tests, settings)
  if type(tests) ~= "table" or next(tests) and not tests[1] then
    return "expected a list of tests"
  end
  local wrong = wrong_settings(settings)
  if wrong then return "in the settings, " .. wrong end
  for index, test in ipairs(tests) do
    wrong = wrong_test(test)
    if wrong then return ("in test %d, %s"):format(index, wrong) end
  end
end
