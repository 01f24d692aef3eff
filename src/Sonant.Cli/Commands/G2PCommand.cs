using System.CommandLine;
using Sonant.IO;
using Sonant.Text;
using static System.FormattableString;

namespace Sonant.Cli.Commands;

internal sealed class G2PCommand : SonantCommand
{
    private readonly Argument<string[]> inputs = new("FILE")
    {
        Description = "The lexicon to learn from; or with --model, texts whose words are to be pronounced.",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly Option<string> model = OptionChecks.Text(
        "--model", "MODEL", "Pronounce words with this spelling model or speech model; 'bundled' for the English one.");


    private readonly Option<string> output = OptionChecks.Output(
        "PATH", "The model to write; or with --model, the lexicon, by default to standard output.");

    private readonly Option<string> known = OptionChecks.Text("--lexicon", "FILE", "Leave out the words that this has.");
    private readonly Option<bool> test = OptionChecks.Flag("--test", "FILE is a lexicon; measure the model against it.");
    private readonly Option<bool> keepStress = OptionChecks.Flag("--keep-stress", "Keep a lexicon's ARPAbet stress digits.");

    private readonly Option<int?> variants = OptionChecks.Number<int>(
        "--variants", "Give up to N pronunciations of a word, with their probabilities.", 1, 20);

    private readonly Option<int?> order = OptionChecks.Number<int>(
        "--order", $"Letters that are weighed together; {SpellingModel.DefaultOrder} by default.", 1, LanguageModel.MaxOrder);

    public G2PCommand()
        : base("g2p", "Learn spelling from a lexicon, and guess the pronunciations of other words.") =>
        Declare([inputs], [output, model, known, variants, test, order, keepStress]);

    protected override void Run(ParseResult parsed, Terminal terminal)
    {
        (string? source, string? path) = (parsed.GetValue(model), parsed.GetValue(output));
        OptionChecks.Refuse(parsed, source is null ? [known, variants, test] : [], "goes only with --model");
        OptionChecks.Refuse(parsed, source is null ? [] : [order], "does not go with --model");
        OptionChecks.Refuse(parsed, parsed.GetValue(test) ? [output, known, variants] : [], "does not go with --test");
        OutputChecks.Ensure(path, parsed, output);
        if (source is null)
        {
            Learn(parsed, path ?? throw new UsageException("Give -o, to train a model, or --model, to use one."), terminal);
        }
        else if (parsed.GetValue(test))
        {
            SpellingScore score = ModelCatalog.OpenSpelling(source).Measure(LexiconOf(parsed, terminal), Threads(parsed), terminal.Cancellation);
            terminal.Facts(
            [
                new("words", Invariant($"{score.Words}")),
                new("word error", Invariant($"{score.WordErrorRate:F2}%")),
                new("phone error", Invariant($"{score.PhoneErrorRate:F2}%")),
            ]);
        }
        else
        {
            Pronounce(parsed, ModelCatalog.OpenSpelling(source), path, terminal);
        }
    }

    private void Learn(ParseResult parsed, string path, Terminal terminal)
    {
        OutputChecks.KeepUnless(path, SectionFile.G2PModel.HasSignature, "a spelling model");
        Lexicon lexicon = LexiconOf(parsed, terminal);
        int longest = parsed.GetValue(order) ?? SpellingModel.DefaultOrder;
        SpellingModel.Train(lexicon, longest, Threads(parsed), terminal.Cancellation).Save(path);
        terminal.Note($"Wrote {path}: the spelling of {MessageText.Count(lexicon.Count, "word")}.");
    }

    private void Pronounce(ParseResult parsed, SpellingModel spelling, string? path, Terminal terminal)
    {
        Lexicon? lexicon = parsed.GetValue(known) is { } knownPath ? Lexicon.Load(knownPath) : null;
        terminal.Report(lexicon?.Problems ?? []);
        (List<KeyValuePair<string, Pronunciation>> entries, List<string> failed) = ([], []);
        foreach (string word in Words(parsed, terminal).Where(word => lexicon?.Find(word).Count is null or 0))
        {
            terminal.Cancellation.ThrowIfCancellationRequested();
            IReadOnlyList<Pronunciation> guesses = spelling.Pronounce(word, parsed.GetValue(variants) ?? 1);
            failed.AddRange(guesses.Count == 0 ? [word] : []);
            entries.AddRange(guesses.Select(guess => KeyValuePair.Create(word, guess)));
        }

        if (failed.Count > 0)
        {
            string cause = $"it cannot spell {MessageText.Count(failed.Count, "word")} ({string.Join(' ', failed.Take(20))})";
            terminal.Report([new Problem("the model", cause, "write numerals out, and add other words to the lexicon by hand")]);
        }

        bool withProbabilities = parsed.GetValue(variants) is not null;
        if (path is null)
        {
            LexiconFile.Write(terminal.Output, entries, withProbabilities);
        }
        else
        {
            LexiconFile.Save(path, entries, withProbabilities);
        }
    }

    private SortedSet<string> Words(ParseResult parsed, Terminal terminal)
    {
        SortedSet<string> words = new(StringComparer.Ordinal);
        foreach (string path in parsed.GetRequiredValue(inputs))
        {
            try
            {
                words.UnionWith(SentenceFile.Read(path).SelectMany(sentence => sentence));
            }
            catch (InputException error)
            {
                terminal.Report([error.Problem]);
            }
        }

        return words.Count > 0
            ? words
            : throw new InputException("the input", "no text could be read", "mend the problems above");
    }

    private Lexicon LexiconOf(ParseResult parsed, Terminal terminal)
    {
        Lexicon lexicon = parsed.GetRequiredValue(inputs) is [var only]
            ? Lexicon.Load(only, new LexiconOptions { KeepStress = parsed.GetValue(keepStress) })
            : throw new UsageException("Give one lexicon.");
        terminal.Report(lexicon.Problems);
        return lexicon;
    }
}
