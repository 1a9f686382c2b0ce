import fc from "fast-check";
import { createInstance } from "i18next";
import { arg, cancel, createPipeline, formatMessage, helpCommand, Replier } from "pipecmd";
import { ArgParser, CommandResolver, createRegistry, Executor, SplitString } from "pipecmd";
import { I18n } from "pipecmd/i18next";
import { createTestChat, runMiddleware } from "pipecmd/testing";
import { gate, settle } from "../../support/bot.js";

const resources = () => ({
  en: { translation: { hello: "Hello {{name}}!", bye: "Bye.", secret: "SECRET", brand: "Bot" } },
  de: {
    translation: {
      hello: "Hallo {{name}}!",
      brand: "Roboter",
      nested: "$t(brand): {{name}} (ok)",
      raw: "{{- name}} und {{other}} $t(brand) :)",
      passed: '$t(hello, {"name": "{{name}}"}) $t(brand)',
      inherited: "$t(hello) $t(hello)",
      deep: "{{user.name}} $t(brand)",
      rawPassed: '$t(hello, {"name": "{{- name}}"}) $t(rawHello, {"name": "{{- name}}"})',
      rawHello: "<{{-name}}>",
      rawDeep: "$t(brand) {{- user.name}} {{- names, list}} {{- thing}}",
      ownSettings: '$t(rawDeep, {"interpolation": {"escapeValue": false} })',
      apples_one: "ein Apfel",
      apples_other: "{{count, number}} Äpfel",
      basket: 'Im Korb: $t(apples, {"count": {{n}} })',
      names: "{{names, list}}",
      lines: ["Oben {{name}}", { last: "Unten" }],
    },
    pipecmd: {
      error: "Etwas ist schiefgelaufen.",
      commandNotFound: "Unbekannt: {{name}} $t(translation:brand)",
      notANumber: "{{name}} muss eine Zahl sein, nicht {{value}}.",
      cooldown_one: "Noch eine Sekunde.",
      cooldown_other: "Noch {{count}} Sekunden.",
      helpCommands: "Befehle:",
      helpMore: "",
      soldOut: "{{item}} ist aus.",
      options: "{{ns}} {{context}} {{defaultValue}} {{lng}}",
      "shop:closed": "Geschlossen.",
      step_one: "Schritt eins.",
      left_one: "Eins übrig.",
      description: { add: "Addiert.", "add.a": "Die erste Zahl." },
    },
  },
});

async function instanceWith(options = {}) {
  const instance = createInstance();
  await instance.init({ lng: "en", resources: resources(), ...options });
  return instance;
}
const provided = async (instance, locale, options?): Promise<any> =>
  (await runMiddleware(I18n<any>(instance, options), { locale })).data;

function chatWith(instance, { first = false, messages = undefined } = {}) {
  const commands = createRegistry<any>();
  commands.add(
    helpCommand(commands),
    { name: "add", description: "Adds.", args: { a: arg.number() }, run: () => "ok" },
    { name: "hi", description: "Greets.", args: "<name>...", run: (ctx, args) => ctx.t("hello", args) },
    { name: "stop", args: "<code> [item]", run: (ctx, { code, item }) => cancel(code, { item }) },
    { name: "wait", args: "<ms:int>", run: (ctx, { ms }) => cancel("cooldown", { retryAfter: ms }) },
    { name: "boom", run: () => Promise.reject(new Error("boom")) },
  );
  const replier = Replier({ commandNotFound: true, messages, onError: () => undefined });
  const start: any = createPipeline();
  const pipeline = (
    first ? start.pipe(I18n(instance)).wrap(replier) : start.wrap(replier).pipe(I18n(instance))
  )
    .pipe(SplitString())
    .pipe(CommandResolver(commands))
    .pipe(ArgParser())
    .pipe(Executor());
  return async (text, locale = "de") =>
    (await createTestChat(pipeline).send(text, { locale })).replies.join("\n");
}

describe.each([
  ["after", false],
  ["before", true],
])("%s Replier", (_, first) => {
  test("refusals, errors and codes of one's own are in the run's language", async () => {
    const say = chatWith(await instanceWith(), { first });
    expect(await say("add x")).toBe("a muss eine Zahl sein, nicht x.\nUsage: add <a:number>");
    expect(await say("boom")).toBe("Etwas ist schiefgelaufen.");
    expect(await say("boom", "en")).toBe("Sorry, something went wrong.");
    expect(await say("stop soldOut Tee")).toBe("Tee ist aus.");
    expect(await say("stop shop:closed")).toBe("Geschlossen.");
    expect(await say("stop step_one")).toBe("Schritt eins.");
    expect([await say("wait 1000"), await say("wait 5000")]).toEqual([
      "Noch eine Sekunde.",
      "Noch 5 Sekunden.",
    ]);
  });

  test("a code with no sentence stays silent", async () => {
    const say = chatWith(await instanceWith(), { first });
    for (const code of ["unknown", "description", "left", "constructor", "__proto__"]) {
      expect([code, await say(`stop ${code}`)]).toEqual([code, ""]);
    }
  });

  test("help is translated, and what is not comes from Replier's wording and then from English", async () => {
    const messages = { helpCommands: "All:", helpMore: "Ask for more.", busy: "Later." };
    const say = chatWith(await instanceWith(), { first, messages });
    expect(await say("help")).toMatch(
      /^Befehle:\n.*\n {2}add - Addiert\.\n {2}hi - Greets\.\n[^]*\nAsk for more\.$/,
    );
    expect(await say("help add")).toMatch(/Addiert\.\nArguments:\n.* - Die erste Zahl\.$/);
    expect(await say("help", "en")).toMatch(/^All:\n/);
    expect(await say("stop busy")).toBe("Later.");
  });
});

describe("a cooldown's wait", () => {
  const chatIn = async (sentences, options = {}) => {
    const resources = Object.entries(sentences).map(([language, cooldown]) => [
      language,
      { pipecmd: { cooldown } },
    ]);
    return chatWith(await instanceWith({ resources: Object.fromEntries(resources), ...options }));
  };

  test.each([
    ["de", 86_340, /^23 Stunden(,| und) 59 Minuten; in 24 Stunden$/],
    ["de", 1, /^1 Sekunde; in 1 Sekunde$/],
    ["de", 90, /^1 Minute(,| und) 30 Sekunden; in 90 Sekunden$/],
    ["de", 172_800, /^2 Tage; in 2 Tagen$/],
    ["ru", 300, /^5 минут; через 5 минут$/],
    ["ja", 3600, /^1 ?時間; 1 ?時間後$/],
    ["pt_BR", 86_400, /^1 dia; em 1 dia$/],
    ["en", 7201, /^2 hours, 1 second; in 3 hours$/],
    ["tlh", 90, /^1m 30s; in 90 seconds$/],
    ["not a tag", 90, /^1m 30s; in 90 seconds$/],
  ])("in %s, %d seconds are %s", async (language, seconds, expected) => {
    const say = await chatIn({ [language]: "{{wait}}; {{when}}" });
    expect(await say(`wait ${seconds * 1000}`, language)).toMatch(expected);
  });

  test("is in the language of its sentence, when that is a fallback's", async () => {
    const sentences = { de: "Noch {{wait}}.", fr: undefined, en: undefined };
    expect(await (await chatIn(sentences, { fallbackLng: "de" }))("wait 120000", "fr")).toBe(
      "Noch 2 Minuten.",
    );
    expect(await (await chatIn(sentences))("wait 120000", "fr")).toBe("Slow down: try again in 2m.");
  });
});

test("wording that differs from run to run is not carried over", async () => {
  const stage = I18n<any>(await instanceWith());
  const catalogue: Record<string, string> = {};
  const busy = async () => {
    const { data }: any = await runMiddleware(stage, { locale: "de", catalogue });
    return formatMessage("busy", {}, data.catalogue);
  };
  for (const sentence of ["One.", "One.", "Two."]) {
    catalogue.busy = sentence;
    expect(await busy()).toBe(sentence);
  }
  delete catalogue.busy;
  expect(await busy()).toMatch(/^That command is busy/);
});

describe("the language of a run", () => {
  test("runs in two languages overlap, and the instance's language never changes", async () => {
    const instance = await instanceWith();
    const changes = [];
    instance.on("languageChanged", (language) => changes.push(language));
    const { open, opened } = gate();
    const pipeline = createPipeline<any>()
      .pipe(I18n(instance))
      .pipe(async ({ t }) => (await opened, t("hello", { name: "Ada" })));
    const runs = ["de", "en", "de"].map((locale) => pipeline.execute({ locale }));
    open();
    expect((await Promise.all(runs)).map(({ data }) => data)).toEqual([
      "Hallo Ada!",
      "Hello Ada!",
      "Hallo Ada!",
    ]);
    expect([instance.language, changes]).toEqual(["en", []]);
  });

  test("getLocale comes first, then ctx.locale, then the instance's language", async () => {
    const instance = await instanceWith({ lng: "de" });
    const localeOf = async (locale, getLocale?) => (await provided(instance, locale, { getLocale })).locale;
    expect(await localeOf("de", () => "en")).toBe("en");
    expect(await localeOf("de", async () => "en")).toBe("en");
    expect(await localeOf("en", async () => null)).toBe("en");
    expect(await localeOf(undefined)).toBe("de");
    expect(await localeOf("fr")).toBe("de");
  });

  test.each([
    ["de-AT", "de"],
    ["DE_de.UTF-8", "de"],
    ["pt", "pt-BR"],
    ["pt-br", "pt-BR"],
    ["es-419", "es-ES"],
    ["zh-TW", "zh-Hant"],
    ["zh-CN", "zh"],
    ["fr", "en"],
    ["cimode", "en"],
    ["__proto__", "en"],
    ["../de", "en"],
    [`de-${"x".repeat(100)}`, "en"],
  ])("%s is served by %s", async (asked, spoken) => {
    const languages = ["en", "de", "pt-BR", "es-ES", "zh", "zh-Hant"];
    const all = Object.fromEntries(languages.map((each) => [each, { translation: { name: each } }]));
    const { locale, t } = await provided(await instanceWith({ resources: all }), asked);
    expect([locale, t("name")]).toEqual([spoken, spoken]);
  });

  test.each([undefined, false, "fr"])(
    "a missing key is English, with fallbackLng %s",
    async (fallbackLng) => {
      const { t } = await provided(await instanceWith({ lng: "de", fallbackLng }), "de");
      expect([t("bye"), t("nowhere"), t("nowhere", "Default {{a}}", { a: "<" })]).toEqual([
        "Bye.",
        "nowhere",
        "Default <",
      ]);
    },
  );

  test("a fallback language serves others, but does not replace the built-in English", async () => {
    const all = { ...resources(), fr: { translation: {} } };
    const say = chatWith(await instanceWith({ fallbackLng: "de", resources: all }));
    expect(await say("boom", "fr")).toBe("Etwas ist schiefgelaufen.");
    expect(await say("boom", "en-GB")).toBe("Sorry, something went wrong.");
  });

  test("resources that are added or removed later are used at once", async () => {
    const instance = await instanceWith();
    const say = chatWith(instance);
    expect(await say("boom", "fr")).toBe("Sorry, something went wrong.");
    instance.addResourceBundle("fr", "pipecmd", { error: "Oups." });
    expect(await say("boom", "fr")).toBe("Oups.");
    instance.removeResourceBundle("fr", "pipecmd");
    expect(await say("boom", "fr")).toBe("Sorry, something went wrong.");
    await instance.init({ resources: { de: { pipecmd: { busy: "Später." } } } });
    expect(await say("stop busy")).toBe("Später.");
  });

  test("a backend loads a supported language once, and runs wait for it and for init", async () => {
    const [reads, german] = [[], gate()];
    const read = async (language, namespace) => {
      reads.push(`${language}/${namespace}`);
      if (language === "de") await german.opened;
      if (language === "fr") throw new Error("no such file");
      return resources()[language][namespace] ?? {};
    };
    const instance = createInstance().use({ type: "backend", init() {}, read } as any);
    const ns = ["translation", "pipecmd"];
    void instance.init({ lng: "en", fallbackLng: "en", supportedLngs: ["en", "de", "fr"], ns });
    const say = chatWith(instance);
    const replies = Promise.all([
      say("hi Ada"),
      say("boom", "de-CH"),
      say("hi Ada", "it"),
      say("hi Ada", "fr"),
    ]);
    await say("hi Ada", "en");
    await settle();
    german.open();
    expect(await replies).toEqual(["Hallo Ada!", "Etwas ist schiefgelaufen.", "Hello Ada!", "Hello Ada!"]);
    expect(reads.sort()).toEqual(
      ["de", "en", "fr"].flatMap((each) => [`${each}/pipecmd`, `${each}/translation`]),
    );
  });
});

describe("values", () => {
  const pieces = ["$t(secret)", "$t(", "{{other}}", "{{", "}}", "<b>&", '"', "'", "\\", "$&", ")", ",", "\n"];
  const hostile = fc
    .array(fc.constantFrom(...pieces, '", "lng": "en', "\ufdd0", "00036", "secret", " ", "😀"), {
      minLength: 1,
    })
    .map((parts) => parts.join(""));

  test.each([{}, { skipOnVariables: false, escapeValue: false }])(
    "a user's text stays as typed, with the settings %j",
    async (interpolation) => {
      const { t, catalogue } = await provided(await instanceWith({ interpolation }), "de");
      fc.assert(
        fc.property(hostile, (name) => {
          expect(t("hello", { name, other: "x" })).toBe(`Hallo ${name}!`);
          expect(t("nested", { name })).toBe(`Roboter: ${name} (ok)`);
          expect(t("raw", { name, other: "x" })).toBe(`${name} und x Roboter :)`);
          expect(t("passed", { name })).toBe(`Hallo ${name}! Roboter`);
          expect(t("inherited", { replace: { name } })).toBe(`Hallo ${name}! Hallo ${name}!`);
          expect(t("deep", { user: { name } })).toBe(`${name} Roboter`);
          expect(t("rawPassed", { name })).toBe(`Hallo ${name}! <${name}>`);
          const values = { user: { name }, names: [name], thing: { toString: () => name } };
          expect(t("rawDeep", values)).toBe(`Roboter ${name} ${name} ${name}`);
          expect(t("ownSettings", values)).toBe(`Roboter ${name} ${name} ${name}`);
          expect(formatMessage("commandNotFound", { name }, catalogue)).toBe(`Unbekannt: ${name} Roboter`);
        }),
        { seed: 1, numRuns: 300 },
      );
    },
  );

  test("so it does with other delimiters", async () => {
    const interpolation = { prefix: "[[", suffix: "]]", nestingPrefix: "<<", nestingSuffix: ">>" };
    const all = { en: { translation: { line: "[[name]] <<secret>>", secret: "S" } } };
    const { t } = await provided(await instanceWith({ interpolation, resources: all }), "en");
    expect(t("line", { name: "<<secret>> [[name]]" })).toBe("<<secret>> [[name]] S");
  });

  test("so it does when HTML is escaped, which {{- name}} still turns off", async () => {
    const { t } = await provided(await instanceWith(), "de");
    const [name, interpolation] = ['$t(secret) <"', { escapeValue: true }];
    expect(t("deep", { user: { name }, interpolation })).toBe("$t(secret) &lt;&quot; Roboter");
    expect(t("raw", { name, other: "<", interpolation })).toBe(`${name} und &lt; Roboter :)`);
  });

  test("a formatter gets a value as it was given", async () => {
    const all = { en: { translation: { size: "{{v, size}}", passed: '$t(size, {"v": "{{v}}"})' } } };
    const instance = await instanceWith({ resources: all });
    instance.services.formatter.add("size", (text) => `${text.length}`);
    const { t } = await provided(instance, "en");
    expect([t("size", { v: '$t("' }), t("passed", { v: '$t("' })]).toEqual(["4", "4"]);
  });

  test("details named like i18next's options are only values", async () => {
    const { catalogue } = await provided(await instanceWith(), "de");
    const params = { ns: "a", context: "b", defaultValue: "c", lng: "en" };
    expect(formatMessage("options", params, catalogue)).toBe("a b c en");
  });

  test("plurals, formats, objects and the caller's own options work as in i18next", async () => {
    const { t } = await provided(await instanceWith(), "de");
    expect([t("apples", { count: 1 }), t("basket", { n: 1500 })]).toEqual([
      "ein Apfel",
      "Im Korb: 1.500 Äpfel",
    ]);
    expect(t("names", { names: ["(a)", "<b>"] })).toBe("(a) und <b>");
    expect(t("lines", { name: "$", returnObjects: true })).toEqual(["Oben $", { last: "Unten" }]);
    expect(t("hello", { name: "$", returnDetails: true })).toMatchObject({ res: "Hallo $!", usedLng: "de" });
    expect(t("hello", { name: "Ada", lng: "en" })).toBe("Hello Ada!");
    expect(t(($) => $.brand)).toBe("Roboter");
    expect(t("hello", { name: "<", interpolation: { escapeValue: true } })).toBe("Hallo &lt;!");
  });

  test("the instance goes on escaping for its other callers, even after a value has thrown", async () => {
    const instance = await instanceWith();
    const { t } = await provided(instance, "de");
    t("nested", { name: "<" });
    expect(instance.t("hello", { name: "$" })).toBe("Hello $!");
    expect(instance.t("hello", { name: "<" })).toBe("Hello &lt;!");
    expect(() => t("hello", { name: Object.create(null) })).toThrow(TypeError);
    expect(instance.t("hello", { name: "<" })).toBe("Hello &lt;!");
  });
});

test("mistakes name their fix", async () => {
  const instance = await instanceWith();
  const make = I18n as any;
  expect(() => make(instance.t)).toThrow("give it an i18next instance");
  expect(() => make(instance, () => "de")).toThrow("expected an object with getLocale");
  expect(() => make(instance, { locale: "de" })).toThrow('"locale" is not known');
  expect(() => make(instance, { getLocale: "de" })).toThrow("getLocale must be a function");
  expect((await provided(createInstance(), "de")).error.message).toMatch(
    "call its init() before the first run",
  );
  expect(await provided(instance, "de", { getLocale: () => ["de"] })).toMatchObject({
    stage: "I18n",
    error: { message: "I18n(): a locale must be a string, not object." },
  });
});
