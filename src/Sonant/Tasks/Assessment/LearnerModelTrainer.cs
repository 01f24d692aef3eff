using Sonant.Adaptation;
using Sonant.Annotations;
using Sonant.Audio;
using Sonant.Corpora;
using Sonant.Decoding;
using Sonant.Execution;
using Sonant.Features;
using Sonant.Gaussians;
using Sonant.Hmm;
using Sonant.IO;
using Sonant.Numerics;

namespace Sonant.Assessment;

/// <summary>
/// Trains the <see cref="LearnerModels"/> on the phones that learners said well, and extracts the features from which scores are
/// learned. The speakers are divided into folds, and each fold's features come from models that were trained on the other folds,
/// so that they look as a new learner's will.
/// </summary>
internal sealed class LearnerModelTrainer(AssessmentSetup setup, int seed, List<Problem> problems, Workers workers)
{
    // The most frames of one part of a phone that the frame SVMs are trained on.
    private const int MaxFramesPerPart = 250;

    private readonly HmmSet hmms = setup.Model.Hmms;

    /// <summary>Returns the models of all the speakers, and each usable recording's features.</summary>
    public (LearnerModels Models, RatedReadingFeatures[] Readings) Train(Corpus corpus, IReadOnlyList<RatedWord> ratings)
    {
        var prompts = new PromptTable(ratings, hmms.Phones, problems);
        RatedUtterance[] utterances = RatedUtterance.FromCorpus(corpus, prompts, seed, problems);
        int foldCount = utterances.Max(utterance => utterance.Fold) + 1;

        // A first alignment by the native Gaussians gives learners' Gaussians for a second one, in which words may be skipped.
        utterances = Align(utterances, modelsOfFold: _ => null, allowsSkips: false);
        GaussianMixtures[] firstGaussians = AdaptGaussians(utterances, foldCount);
        utterances = Align(utterances, fold => new LearnerModels(firstGaussians[fold], FrameSvm: null), allowsSkips: true);

        LearnerModels TrainWithout(GaussianMixtures gaussians, int fold) =>
            new(gaussians, TrainFrameSvm(utterances.Where(utterance => utterance.Fold != fold)));

        LearnerModels[] models = [.. AdaptGaussians(utterances, foldCount).Select(TrainWithout)];

        workers.Progress.BeginStage("Gathering evidence", utterances.Length);
        RatedReadingFeatures[] readings =
            [.. utterances.GroupBy(utterance => utterance.Fold).SelectMany(fold => ExtractFeatures([.. fold], models[fold.Key]))];
        return (models[foldCount], readings);
    }

    // Returns the utterances with their alignments, fold by fold. Those that are silent or unreadable become problems.
    private RatedUtterance[] Align(RatedUtterance[] utterances, Func<int, LearnerModels?> modelsOfFold, bool allowsSkips)
    {
        workers.Progress.BeginStage("Aligning", utterances.Length);
        IEnumerable<RatedUtterance> aligned = utterances
            .GroupBy(utterance => utterance.Fold)
            .SelectMany(fold => AlignFold([.. fold], modelsOfFold(fold.Key), allowsSkips));
        return RatedUtterance.RequireEnough(aligned);
    }

    private IEnumerable<RatedUtterance> AlignFold(RatedUtterance[] fold, LearnerModels? models, bool allowsSkips)
    {
        var aligned = new RatedUtterance?[fold.Length];
        void AlignOne(int index, Waveform audio, PhoneFeatureExtractor extractor)
        {
            RatedUtterance rated = fold[index];
            AlignedReading reading = extractor.Align(rated.Utterance, audio, rated.Text with { AllowsSkips = allowsSkips })
                ?? throw new InputException(rated.Utterance.Source, "the recording is silent", "leave it out");
            aligned[index] = rated with { Reading = reading };
        }

        var extractors = new BufferPool<PhoneFeatureExtractor>(() => new PhoneFeatureExtractor(setup, models));
        int sampleRate = setup.Model.FrontEnd.Settings.SampleRate;
        Utterance[] utterances = [.. fold.Select(rated => rated.Utterance)];
        CorpusAudio.ForEachWaveform(utterances, sampleRate, workers, extractors, problems, AlignOne);
        return aligned.OfType<RatedUtterance>();
    }

    private RatedReadingFeatures[] ExtractFeatures(RatedUtterance[] fold, LearnerModels models)
    {
        var readings = new RatedReadingFeatures[fold.Length];
        workers.ForEach(fold.Length, () => new PhoneFeatureExtractor(setup, models), (index, extractor) =>
        {
            RatedUtterance rated = fold[index];
            ReadingFeatures features = extractor.Extract(rated.Reading!, rated.Text);
            readings[index] = new RatedReadingFeatures(rated.Reading!.Statics, rated.Words, features, rated.Fold);
            workers.Progress.Advance(1);
        });
        return readings;
    }

    // Adapts the native Gaussians by MAP. Element f leaves out fold f, and the last element leaves out nothing.
    private GaussianMixtures[] AdaptGaussians(RatedUtterance[] utterances, int foldCount)
    {
        var statistics = new GaussianStatistics[foldCount];
        workers.ForEach(foldCount, fold => statistics[fold] = Accumulate(utterances.Where(utterance => utterance.Fold == fold)));

        GaussianMixtures AdaptWithout(int omittedFold)
        {
            var sum = new GaussianStatistics(setup.NativeGaussians);
            foreach (GaussianStatistics ofFold in statistics.Where((_, fold) => fold != omittedFold))
            {
                sum.Merge(ofFold);
            }

            return MapAdaptation.Apply(sum);
        }

        return [.. Enumerable.Range(0, foldCount + 1).Select(AdaptWithout)];
    }

    // Only the phones that were rated correct count, and the pauses.
    private GaussianStatistics Accumulate(IEnumerable<RatedUtterance> utterances)
    {
        var posteriors = new ComponentPosteriors(setup.NativeGaussians);
        var statistics = new GaussianStatistics(setup.NativeGaussians);
        foreach (RatedUtterance utterance in utterances)
        {
            Alignment alignment = utterance.Reading!.Alignment;
            Occupancy[] frames = alignment.Occupancies(hmms.Tree);
            IEnumerable<AlignedPhone> correctPhones = utterance.CorrectPhoneIndices.Select(index => alignment.Phones[index]);
            IEnumerable<AlignedPhone> pauses = alignment.Phones.Where(phone => phone.Word < 0);
            Occupancy[] usedFrames = [.. correctPhones.Concat(pauses).SelectMany(phone => frames[phone.Start..phone.End])];
            posteriors.Accumulate(utterance.Reading.Features.View, usedFrames, statistics);
        }

        return statistics;
    }

    // Only the frames of phones that were rated correct count.
    private PhoneSvmClassifier? TrainFrameSvm(IEnumerable<RatedUtterance> utterances)
    {
        (AlignedReading Reading, int Index)[] segments =
            [.. utterances.SelectMany(utterance => utterance.CorrectPhoneIndices.Select(index => (utterance.Reading!, index)))];
        List<(int Label, AlignedReading Reading, int Frame)> frames = [];
        foreach ((AlignedReading reading, int index) in segments)
        {
            foreach ((int frame, int label) in LearnerModels.FrameLabelsOf(reading.Alignment, index))
            {
                frames.Add((label, reading, frame));
            }
        }

        return PhoneSvmClassifier.Train(
            frames.ToLookup(example => example.Label),
            example => [.. example.Reading.Features[example.Frame]],
            MaxFramesPerPart,
            seed,
            workers);
    }
}
