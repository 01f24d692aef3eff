using Sonant.Corpora;
using Sonant.Decoding;
using Sonant.Execution;
using Sonant.Features;
using Sonant.Hmm;
using Sonant.IO;
using Sonant.Text;

namespace Sonant;

/// <summary>
/// The result of checking a corpus before training or alignment: how much of it is usable, and what is wrong with the rest.
/// </summary>
public sealed class CorpusReport
{
    private CorpusReport(StaticFeatures[] usable, IReadOnlyList<Problem> problems, IReadOnlyList<WordCount> unknownWords)
    {
        Utterances = usable.Length;
        Speakers = usable.DistinctBy(features => features.Utterance.Speaker).Count();
        Duration = usable.Sum(features => features.Duration);
        Problems = problems;
        UnknownWords = unknownWords;
    }

    /// <summary>The number of usable utterances.</summary>
    public int Utterances { get; }

    /// <summary>The number of speakers who have a usable utterance.</summary>
    public int Speakers { get; }

    /// <summary>The total length of the usable utterances, in seconds.</summary>
    public double Duration { get; }

    /// <summary>
    /// The utterances that would be skipped, each with its cause, and any warnings. The corpus's own are included.
    /// </summary>
    public IReadOnlyList<Problem> Problems { get; }

    /// <summary>
    /// The words that the lexicon lacks, the commonest first, including those that could be pronounced from their spelling.
    /// </summary>
    public IReadOnlyList<WordCount> UnknownWords { get; }

    /// <summary>Checks a corpus by reading every recording and every transcript. Nothing is trained or aligned.</summary>
    /// <param name="corpus">The corpus to check.</param>
    /// <param name="options">
    /// The lexicon, starting model and threads that would be used. With no lexicon, no word is reported as unknown.
    /// </param>
    /// <param name="progress">Receives reports of how far the check has got.</param>
    /// <param name="cancellation">Stops the check.</param>
    /// <exception cref="InputException">The lexicon's phones are not the model's.</exception>
    public static CorpusReport Validate(
        Corpus corpus,
        TrainingOptions? options = null,
        IProgress<ProgressReport>? progress = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(corpus);
        options ??= new TrainingOptions();
        var workers = new Workers(options.Threads, progress, cancellation);
        List<Problem> problems = [.. corpus.Problems];

        // The corpus is labelled by its words unless there is no lexicon and it has phone times.
        Lexicon? lexicon = options.Lexicon ?? options.From?.FindLexicon(given: null);
        bool usesWords = lexicon is not null || !CorpusTranscripts.HavePhoneTimes(corpus.Utterances);
        StaticFeatures[] usable = ReadTranscribed(corpus, usesWords, workers, problems);

        // Words cannot be checked without a lexicon.
        if (usable.Length == 0 || (usesWords && lexicon is null))
        {
            return new CorpusReport(usable, problems, []);
        }

        HmmSet? hmms = options.From?.Acoustics.Hmms;
        PhoneSet phones = hmms?.Phones ?? CorpusTranscripts.PhonesOf(usable.Select(features => features.Utterance), lexicon);
        lexicon = lexicon?.ForPhones(phones.SpeechPhoneNames);
        problems.AddRange(DroppedCharacters.Warn(lexicon, usable.Select(features => features.Utterance.Passages)));
        var compiler = new TranscriptCompiler(lexicon, phones, hmms?.StatesPerPhone ?? options.StatesPerPhone, problems);
        StaticFeatures[] compiled = [.. compiler.Compile(usable, workers).Select(utterance => utterance.Features)];
        WordCount[] missingWords = [.. compiler.UnknownWords.Concat(compiler.GuessedWords).OrderByDescending(word => word.Count)];
        return new CorpusReport(compiled, problems, missingWords);
    }

    // Returns the features of the utterances that have both a transcript and readable audio.
    private static StaticFeatures[] ReadTranscribed(Corpus corpus, bool usesWords, Workers workers, List<Problem> problems)
    {
        var transcribed = new HashSet<Utterance>(
            CorpusTranscripts.SelectTranscribed(corpus.Utterances, usesWords, problems), ReferenceEqualityComparer.Instance);

        // Recordings without a transcript are read too, so that one run reports every problem.
        StaticFeatures[] readable = CorpusFeatures.Extract(corpus.Utterances, new FrontEndSettings(), workers, problems);
        return [.. readable.Where(features => transcribed.Contains(features.Utterance))];
    }
}
