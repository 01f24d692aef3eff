using System.IO.Hashing;
using System.Text;
using Sonant.Annotations;
using Sonant.Audio;
using Sonant.Corpora;
using Sonant.Decoding;
using Sonant.IO;

namespace Sonant.Benchmarks;

/// <summary>
/// Writes utterances of any layout as a corpus with a folder for each speaker and a WAV file for each utterance. Every set then
/// goes to a command in the same way, and no timing includes a codec.
/// </summary>
internal static class CorpusCopy
{
    private const int SampleRate = 16000;

    /// <summary>
    /// Returns the folder of the copy, inside <paramref name="parent"/>. Its name ends in a hash of the audio and the labels, so
    /// an earlier copy is reused only if it is of the same data.
    /// </summary>
    public static string Write(IReadOnlyList<Utterance> utterances, string parent, string name)
    {
        IGrouping<Recording, Utterance>[] recordings = [.. utterances.GroupBy(utterance => utterance.Recording)];
        string folder = Path.Combine(parent, $"{KaldiImporter.FileNameFor(name)}-{Fingerprint(recordings):x16}");
        if (!Directory.Exists(folder))
        {
            string partialFolder = Directory.CreateDirectory(folder + ".partial").FullName;
            Parallel.ForEach(recordings, recording => WriteRecording(recording, partialFolder));
            Directory.Move(partialFolder, folder);
        }

        return folder;
    }

    private static ulong Fingerprint(IGrouping<Recording, Utterance>[] recordings)
    {
        var hash = new XxHash64();
        foreach (IGrouping<Recording, Utterance> recording in recordings)
        {
            UInt128 audio = recording.Key.ComputeFingerprint();
            foreach (Utterance utterance in recording)
            {
                string labels = string.Concat(LabelFiles(utterance));
                string description = $"{audio} {utterance.Id} {utterance.Speaker} {utterance.Start} {utterance.End} {labels}";
                hash.Append(Encoding.UTF8.GetBytes(description));
            }
        }

        return hash.GetCurrentHashAsUInt64();
    }

    private static void WriteRecording(IGrouping<Recording, Utterance> recording, string folder)
    {
        Waveform? audio = null;
        foreach (Utterance utterance in recording)
        {
            try
            {
                audio ??= recording.Key.Read(SampleRate);
                WriteUtterance(utterance, utterance.ExtractSegment(audio), folder);
            }
            catch (InputException error)
            {
                Console.Error.WriteLine($"skipped: {error.Message}");
            }
        }
    }

    private static void WriteUtterance(Utterance utterance, Waveform audio, string folder)
    {
        string speakerFolder = Path.Combine(folder, KaldiImporter.FileNameFor(utterance.Speaker));
        string stem = Path.Combine(Directory.CreateDirectory(speakerFolder).FullName, KaldiImporter.FileNameFor(utterance.Id));
        using FileStream stream = File.Create(stem + ".wav");
        WavWriter.Write(stream, audio);
        foreach ((string extension, string text) in LabelFiles(utterance))
        {
            File.WriteAllText(stem + extension, text);
        }
    }

    // An utterance with phone times gets TIMIT's files, and any other gets its transcript.
    private static IEnumerable<(string Extension, string Text)> LabelFiles(Utterance utterance)
    {
        bool hasPhoneTimes = CorpusTranscripts.TimedPhonesOf(utterance).Count > 0;
        if (utterance.Text is not null)
        {
            yield return (hasPhoneTimes ? ".txt" : ".lab", string.Join('\n', utterance.Passages.Select(passage => passage.Text)));
        }

        foreach (Tier tier in hasPhoneTimes ? utterance.Tiers : [])
        {
            yield return (tier.Name == Tier.Phones ? ".phn" : ".wrd", string.Concat(tier.Intervals.Select(TimitLine)));
        }
    }

    private static string TimitLine(Interval label) => $"{label.Start * SampleRate:0} {label.End * SampleRate:0} {label.Label}\n";
}
