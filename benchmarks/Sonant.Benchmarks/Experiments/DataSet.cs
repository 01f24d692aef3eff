using Sonant.Corpora;
using Sonant.Decoding;

namespace Sonant.Benchmarks;

/// <summary>A named corpus, as a folder of WAV files with one utterance each. The folder is prepared on first use.</summary>
internal sealed class DataSet(string name, Func<string> prepareFolder)
{
    /// <summary>Keeps all 61 of TIMIT's phones, which are folded only for training and for scoring.</summary>
    public static readonly CorpusOptions LoadOptions = new() { TimitPhoneSet = 61, SplitAtPassages = true };

    /// <summary>What the tables call the set.</summary>
    public string Name => name;

    public string Folder => field ??= prepareFolder();

    public Corpus Corpus => field ??= Corpus.Load(Folder, LoadOptions);

    public string[] Speakers => [.. Corpus.Utterances.Select(utterance => utterance.Speaker).Distinct()];

    public bool HasPhoneTimes => CorpusTranscripts.HavePhoneTimes(Corpus.Utterances);
}
