local p4spectec = require "p4spectec"

for mode, options in pairs { SL = { det = true }, IL = { det = true, il = true } } do
  describe("the lambda calculus, run as " .. mode, function()
    local spec = assert(p4spectec.load("examples/lambda", options))

    local function run(text)
      local value, type = spec:run("Program", spec:value("term", text))
      return value and ("%s : %s"):format(value, type)
    end

    it("types a term in a context", function()
      local term = spec:value("term", [[LAM "x" BOOL (VAR "y")]])
      assert.equal(spec:value("type", "BOOL -> NAT"), spec:run("Term_ok", { y = "NAT" }, term))
      assert.is_nil((spec:run("Term_ok", {}, term)))
    end)

    it("refuses branches of different types", function()
      assert.is_nil(run "IF TRUE THEN (NUM 1) ELSE FALSE")
    end)

    it("subtracts down to zero", function()
      assert.equal("NUM 2 : NAT", run "(NUM 5) `- (NUM 3)")
      assert.equal("NUM 0 : NAT", run "(NUM 3) `- (NUM 5)")
    end)

    it("closes functions over their variables", function()
      local text = [[
        LET "x" `= TRUE IN (LET "f" `= (LAM "y" NAT (VAR "x")) IN
          (LET "x" `= (NUM 0) IN (APP (VAR "f") (VAR "x"))))]]
      assert.equal("TRUE : BOOL", run(text))
    end)
  end)
end

describe("examples/lambda/run.lua", function()
  it("prints a type, a factorial and a failed premise", function()
    local lines = {}
    local environment = setmetatable(
      { arg = { [0] = "examples/lambda/run.lua" } },
      { __index = _G }
    )
    function environment.print(...)
      lines[#lines + 1] = ("%s "):rep(select("#", ...)):format(...)
    end
    assert(loadfile(environment.arg[0], "t", environment))()
    assert.same({
      "identity: BOOL -> BOOL ",
      "factorial of 25: NUM 15511210043330985984000000 NAT ",
      "ill-typed: Term_ok/application Term_ok: context |- term_x : type_in ",
    }, lines)
  end)
end)
