//! Any text, read in every notation and lowered, gives no panic and only spans that lie in it.
#![no_main]

use internals::formats::FORMATS;
use internals::formats::directives::Directives;

libfuzzer_sys::fuzz_target!(|text: &str| {
    Directives::in_samples_file(text);
    for format in FORMATS {
        let document = (format.read)(text);
        Directives::in_comments(text, &document.comments);
        let mut spans: Vec<_> = document.problems.iter().map(|it| it.at.span).collect();
        for rule in &document.rules {
            spans.extend([rule.span, rule.name.span]);
            spans.extend(rule.alternatives.iter().map(|it| it.span));
            rule.walk(&mut |expr| spans.push(expr.span));
        }
        spans.extend(document.comments.iter().flat_map(|it| [it.span, it.body]));
        for span in spans.iter().chain(&document.annotations) {
            assert!(text.get(span.range()).is_some(), "{}: {span:?}", format.name);
        }
        internals::lowered(&document);
    }
});
