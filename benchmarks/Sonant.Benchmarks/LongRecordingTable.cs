using Sonant.Annotations;
using Sonant.Corpora;
using static Sonant.Benchmarks.MarkdownTable;
using static Sonant.Benchmarks.Processes;

namespace Sonant.Benchmarks;

/// <summary>
/// Table <c>long</c>: the bundled model aligns <c>libri/dev</c> joined into one recording, with correct and with faulty
/// transcripts. The reference is the alignment that each utterance gets on its own.
/// </summary>
internal static class LongRecordingTable
{
    private const double SecondsPerHour = 3600;

    public static void Print(Bench bench)
    {
        string corpus = bench.WavCorpus("libri/dev");
        string referencePath = bench.WorkPath("alone.json");
        RunSonant("align", corpus, "-o", referencePath);
        Dictionary<string, Annotation> referenceById = AnnotationFile.Load(referencePath).ToDictionary(aligned => aligned.Id);
        IReadOnlyList<Utterance> utterances = Corpus.Load(corpus).Utterances;
        IReadOnlyList<Utterance> unrelated = Corpus.Load(bench.DataPath("libri/dev-mp3")).Utterances;
        string wavPath = bench.WorkPath("long.wav");

        PrintHeader("Recording", "Text", "Words within 50 ms", "Doubted: not in the text", "The rest", "Time and memory");
        var oneHour = new JoinedRecording(utterances, SecondsPerHour, wavPath);
        MeasureRow("1 h", oneHour, "whole", KeepSentence);
        MeasureRow("1 h", oneHour, "1 sentence in 20 dropped", DropOneSentenceInTwenty);
        MeasureRow("1 h", oneHour, "disordered", (index, sentence) => Disorder(index, sentence, unrelated));

        Utterance[] shuffled = [.. utterances];
        new Random(1).Shuffle(shuffled);
        MeasureRow("1 h, speakers mixed", new JoinedRecording(shuffled, SecondsPerHour, wavPath), "whole", KeepSentence);
        MeasureRow("10 h", new JoinedRecording(utterances, 10 * SecondsPerHour, wavPath), "whole", KeepSentence);
        File.Delete(wavPath);

        void MeasureRow(string recordingName, JoinedRecording recording, string textName, Func<int, string, string> editSentence)
        {
            JoinedAlignmentScore score = recording.AlignAndScore(referenceById, editSentence);
            string untranscribed = double.IsNaN(score.UntranscribedDoubted) ? "" : $"{score.UntranscribedDoubted:0}%";
            PrintRow(
                recordingName, textName, $"{score.WordsCorrect:0.0}%", untranscribed, $"{score.TranscribedDoubted:0.00}%",
                $"{score.Cost}");
        }
    }

    private static string KeepSentence(int index, string sentence) => sentence;

    private static string DropOneSentenceInTwenty(int index, string sentence) => index % 20 == 7 ? "" : sentence;

    // Drops 30 consecutive sentences. Elsewhere, every 20 sentences get one extra sentence, one repeated and one wrong.
    private static string Disorder(int index, string sentence, IReadOnlyList<Utterance> unrelated)
    {
        if (index is >= 100 and < 130)
        {
            return "";
        }

        return (index % 20) switch
        {
            3 => $"{unrelated[index].Text}\n{sentence}",
            9 => $"{sentence}\n{sentence}",
            15 => unrelated[index].Text!,
            _ => sentence,
        };
    }
}
