local cases = require "tests.typing.cases"

local DECLARATIONS = [[
  enum bit<8> E { a = 5 } enum Suit { club, heart } type bit<8> N;
  struct S { bit<8> a; bool b; } header H { bit<8> f; } header_union U { H h; } ]]

local VARIABLES = "bit<8> x; bit<16> y; int<8> z; bool b; E e; N n; S s; H h; H[2] hs; U u; "

local function statements(body)
  return DECLARATIONS .. "control C() { apply { " .. VARIABLES .. body .. " } }"
end

local function holds(condition)
  return DECLARATIONS .. "const bool ok = static_assert(" .. condition .. ");"
end

describe("compile-time evaluation", function()
  cases.accepted({
    "7 / 2 == 3 && 7 % 2 == 1 && -7 >> 1 == -4",
    "8w255 + 1 == 0 && 8w255 |+| 1 == 255 && 2s3 == -1",
    "8w0xA5[7:4] == 10 && 8w0xA5[0+:4] == 5 && (-1)[9:0] == 1023",
    "4w1 ++ 4s2 == 0x12 && E.a << 1 == 10",
    "((S) { b = true, a = 3 }).a == 3 && { 1, 2 }[1] == 2",
    "(S) { 1, ... } == { a = 1, b = false } && (S) ... == { 0, false }",
    "!((H) {#}).isValid() && ((H) { ... }).isValid() && (Suit) ... == Suit.club",
    "H.minSizeInBits() == 8 && S.maxSizeInBytes() == 2",
    "(true ? 1 : 2) == 1 && exact != lpm && (bool) 1 && (int) 8s255 == -1",
  }, holds)

  cases.rejected({
    { "1 == 2", "static assertion failed" },
    { 'message = "too small", check = false', '"too small"' },
    { "1 / 0 == 0", "the divisor must be positive" },
    { "-1 % 2 == 0", "the dividend must not be negative" },
  }, holds)
end)

describe("operators", function()
  cases.accepted({
    "x = x + 1 - e * 2 & ~x; z = -z |-| 1; y = y << x >> 300; y = x ++ z;",
    "b = s == s && hs != hs && u == {#} && n == n && error.NoError != error.NoMatch;",
    "x = b ? x : 1; s = b ? s : { 1, true }; e = b ? e : E.a;",
    "s = b ? { 1, true } : { b = false, ... }; h = b ? {#} : b ? { 1 } : ...;",
    "x += 1; y <<= x; x[3:0] |= 1; x[x+:2] = 0;",
  }, statements)

  cases.rejected({
    { "x = x + y;", "the operands of `+` have types `bit<8>` and `bit<16>`, which do not match" },
    { "b = x < z;", "the operands of `<` have types `bit<8>` and `int<8>`" },
    { "b = n == 1;", "the operands of `==` have types `N` and `int`" },
    { "n = n + n;", "`+` is not defined on `N`" },
    { "x = x / 2;", "`/` is not defined on `bit<8>`" },
    { "x = 5 & 3;", "`&` is not defined on `int`" },
    { "x = 5 |+| 3;", "`|+|` is not defined on `int`" },
    { "x = ~1;", "`~` is not defined on `int`" },
    { "b = !x;", "`!` is not defined on `bit<8>`" },
    { "b = x && x;", "`&&` is not defined on `bit<8>`" },
    { "b = Suit.club < Suit.heart;", "`<` is not defined on `Suit`" },
    { "x = x << z;", "`z` of type `int<8>` is neither unsigned nor" },
    { "x = x << -1;", "is neither unsigned nor a compile-time known non-negative integer" },
    { "x = 1 << x;", "the amount by which an `int` is shifted must be compile-time known" },
    { "b = b >> 1;", "a value of type `bool` cannot be shifted" },
    { "y = x ++ 1;", "`++` is not defined on `bit<8>` and `int`" },
    { "x = x ? x : x;", "the condition of `?:` has type `bit<8>`, not `bool`" },
    { "x = b ? 1 : 2;", "without a width must be compile-time known" },
    { "e += 1;", "the assigned value has type `bit<8>`, not `E`" },
  }, statements)
end)

describe("casts", function()
  cases.accepted({
    "x = e; e = (E) x; e = (E) 1; n = (N) x; n = (N) 1; x = (bit<8>) n;",
    "z = (int<8>) x; y = (bit<16>) x; b = (bool) (bit) b; s = (S) s;",
    "s = { 1, true }; h = { f = 1 }; hs = { h, ... }; hs = (H[2]) { { 1 }, {#} }; u = {#};",
  }, statements)

  cases.rejected({
    { "e = x;", "the assigned value has type `bit<8>`, not `E`" },
    { "n = 1;", "the assigned value has type `int`, not `N`" },
    { "const int i = 8w1;", "the initializer has type `bit<8>`, not `int`" },
    { "z = (int<8>) y;", "cannot cast a value of type `bit<16>` to `int<8>`" },
    { "b = (bool) x;", "of type `bit<8>` to `bool`" },
    { "b = (bool) 2;", "of type `int` to `bool`" },
    { "x = (bit<8>) Suit.club;", "of type `Suit` to `bit<8>`" },
    { "s = { 1 };", "`S` needs 2 element(s), not 1" },
    { "s = { a = 1 };", "no value is given for the field `b`" },
    { "s = { a = 1, c = 2, ... };", "`S` has no field `c`" },
    { "s = { a = 1, b = 2 };", "the field `b` has type `int`, not `bool`" },
    { "hs = { h, { true } };", "an element has type `bool`, not `bit<8>`" },
    { "const match_kind m = ...;", "the type `match_kind` has no default value" },
    { "s = { a = 1, a = 2 };", "the name `a` occurs twice" },
    { "s = { ..., true };", "`...` must be the last element" },
    { "s = {#};", "has type `{#}`, not `S`" },
    { "u = { h };", "not `U`" },
  }, statements)
end)

describe("members, indexes and slices", function()
  cases.accepted({
    "hs[x].f = hs[1].f; u.h.setValid(); b = u.isValid(); hs.push_front(1); bit<(hs.size)> w = 2w0;",
    "tuple<bit<8>, bool> t = { 1, true }; b = t[1]; bit<8>[2][3] m; m[2][1] = x;",
  }, statements)

  cases.rejected({
    { "x = w;", "`w` is not declared" },
    { "x = s.c;", "`s`, of type `S`, has no field `c`" },
    { "e = E.b;", "`E` has no member `b`" },
    { "b = error.Unheard == error.NoError;", "`error` has no member `Unheard`" },
    { "h = hs[2];", "the index 2 is out of range for 2 elements" },
    { "h = hs[b];", "an index has type `bool`, which is not numeric" },
    { "b = x[0];", "`x`, of type `bit<8>`, cannot be indexed" },
    { "h = hs.next;", "`next` is not allowed in the `apply` block of a control" },
    { "tuple<bit<8>> t; x = t[x];", "`x` is not a local compile-time known number" },
    { "tuple<bit<8>> t; t[0] = 1;", "is not an l-value" },
    { "x = x[8:1];", "has no slice of 8 bit(s) from bit 1" },
    { "x = x[1:2];", "the high bit 1 of a slice is below its low bit 2" },
    { "x[z+:1] = 0;", "is neither unsigned nor" },
    { "u.setValid();", "has no method `setValid`" },
    { "hs.pop_front(0);", "the count `0` is not a positive integer" },
    { "hs.pop_front(x);", "the count must be compile-time known" },
    { "b = h.setValid();", "`h.setValid()` has no value" },
    { "x = Suit.club.minSizeInBits();", "`minSizeInBits()` is not defined on `Suit`" },
    { "x = this;", "`this` can only be used in an abstract method" },
  }, statements)
end)
